export * from '@tenon-di/lifetimes';
