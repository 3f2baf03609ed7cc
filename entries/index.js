module.exports = require('@tenon-di/core');
