/** By label: the module that wires a graph, and the options of its container. */
export const libraries = {
  'by hand': ['by-hand'],
  Tenon: ['tenon'],
  'Tenon, codegen: false': ['tenon', { codegen: false }],
  InferDI: ['inferdi'],
  'InferDI, strict: false': ['inferdi', { strict: false }],
  Inversify: ['inversify'],
  'Inversify, jitless: false': ['inversify', { jitless: false }],
  tsyringe: ['tsyringe'],
  Awilix: ['awilix'],
  'typed-inject': ['typed-inject'],
};

export const peers = Object.keys(libraries).slice(3);
