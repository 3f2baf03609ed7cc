export * from '@tenon-di/fastify';
