const { projects, ...root } = require('../../jest.config.js');

module.exports = {
  ...root,
  ...projects.find(({ displayName }) => displayName === 'built'),
  displayName: 'recipes',
  rootDir: '../..',
  testMatch: ['<rootDir>/test/recipes/*.test.ts'],
};
