import { token } from 'tenon-di';

/** Says what is wrong with an address, if anything is. */
export type Check = (address: string) => string | undefined;
export const Check = token<Check>('Check');
