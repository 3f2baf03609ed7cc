module.exports = require('@tenon-di/express');
