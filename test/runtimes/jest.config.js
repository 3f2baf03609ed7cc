const { projects, ...root } = require('../../jest.config.js');

module.exports = {
  ...root,
  ...projects.find(({ displayName }) => displayName === 'built'),
  displayName: 'runtimes',
  rootDir: '../..',
  testMatch: ['<rootDir>/test/runtimes/*.test.ts'],
  maxConcurrency: 16,
};
