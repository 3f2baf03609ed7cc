// Importing this starts Node's loader of CommonJS for ES modules.
exports.isLoaded = true;
