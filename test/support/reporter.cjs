// Jest's own reporter, for the files that fail. Many tests provoke warnings, which matter only then.
const { DefaultReporter } = require('@jest/reporters');

module.exports = class extends DefaultReporter {
  printTestFileHeader(path, config, result) {
    if (result.failureMessage) super.printTestFileHeader(path, config, result);
  }
};
