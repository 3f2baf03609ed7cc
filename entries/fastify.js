module.exports = require('@tenon-di/fastify');
