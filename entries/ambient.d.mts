export * from '@tenon-di/core/ambient';
