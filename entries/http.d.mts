export * from '@tenon-di/http';
