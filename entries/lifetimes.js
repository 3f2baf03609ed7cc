module.exports = require('@tenon-di/lifetimes');
