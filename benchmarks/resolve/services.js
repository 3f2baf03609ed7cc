// The graphs that every library wires. A service is { type, name, lifetime, deps }, and a
// constructor's parameters have the names of its dependencies, which Awilix reads.

export class Config {}
export class Pool {
  constructor(config) {
    this.config = config;
  }
}
export class Clock {}

export class Parser {
  constructor(config) {
    this.config = config;
  }
}
export class Validator {
  constructor(clock) {
    this.clock = clock;
  }
}
export class Reader {
  constructor(parser, validator) {
    this.parser = parser;
    this.validator = validator;
  }
}
export class Mapper {}
export class Query {
  constructor(pool) {
    this.pool = pool;
  }
}
export class Table {
  constructor(mapper, query) {
    this.mapper = mapper;
    this.query = query;
  }
}
export class Template {
  constructor(config) {
    this.config = config;
  }
}
export class Encoder {}
export class Writer {
  constructor(template, encoder, clock) {
    this.template = template;
    this.encoder = encoder;
    this.clock = clock;
  }
}
export class Report {
  constructor(reader, table, writer) {
    this.reader = reader;
    this.table = table;
    this.writer = writer;
  }
}

export class Work {
  constructor(pool) {
    this.pool = pool;
    this.disposals = 0;
  }
  dispose() {
    this.disposals++;
  }
}
export class Session {
  constructor(clock) {
    this.clock = clock;
  }
}
export class Log {
  constructor(session) {
    this.session = session;
  }
}
export class Products {
  constructor(work) {
    this.work = work;
  }
}
export class Orders {
  constructor(work, log) {
    this.work = work;
    this.log = log;
  }
}
export class Checkout {
  constructor(products, orders, session) {
    this.products = products;
    this.orders = orders;
    this.session = session;
  }
}

/** Gives `Work` a disposer that returns a promise, as one that does I/O would. */
export function disposeAsynchronously() {
  Work.prototype.dispose = async function () {
    this.disposals++;
  };
}

const nameOf = (type) => type.name[0].toLowerCase() + type.name.slice(1);
const service = (lifetime, type, ...deps) => ({
  type,
  name: nameOf(type),
  lifetime,
  deps,
  depNames: deps.map(nameOf),
});

const singletons = [
  service('singleton', Config),
  service('singleton', Pool, Config),
  service('singleton', Clock),
];

export const graph = [
  ...singletons,
  service('transient', Parser, Config),
  service('transient', Validator, Clock),
  service('transient', Reader, Parser, Validator),
  service('transient', Mapper),
  service('transient', Query, Pool),
  service('transient', Table, Mapper, Query),
  service('transient', Template, Config),
  service('transient', Encoder),
  service('transient', Writer, Template, Encoder, Clock),
  service('transient', Report, Reader, Table, Writer),
];

export const request = [
  ...singletons,
  service('scoped', Work, Pool),
  service('scoped', Session, Clock),
  service('scoped', Log, Session),
  service('transient', Products, Work),
  service('transient', Orders, Work, Log),
  service('transient', Checkout, Products, Orders, Session),
];

/** Distinct classes, each but the first with up to three earlier ones as dependencies. */
export function generate(count, lifetime) {
  const depsOf = (i) => (i === 0 ? [] : [...new Set([2, 3, 7].map((n) => Math.floor(i / n)))]);
  const sources = Array.from({ length: count }, (_, i) => {
    const names = depsOf(i).map((dep) => `s${dep}`);
    return `class S${i} { constructor(${names}) { ${names.map((name) => `this.${name} = ${name};`).join(' ')} } }`;
  });
  const types = new Function(`return [${sources}];`)();
  return types.map((type, i) => service(lifetime, type, ...depsOf(i).map((dep) => types[dep])));
}
