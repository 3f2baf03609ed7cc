export * from '@tenon-di/express';
