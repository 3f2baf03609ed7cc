module.exports = require('@tenon-di/http');
