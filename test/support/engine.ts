import { tuning } from '@tenon-di/core/internal';

tuning.callsBeforeCodegen = globalThis.ENGINE === 'generated' ? 0 : Infinity;
