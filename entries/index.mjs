export * from '@tenon-di/core';
