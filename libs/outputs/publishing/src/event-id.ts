import { createHash } from 'node:crypto';

/** 128 bits, in hex, of what makes an event the one that it is. */
export const eventId = (pipeline: string, ...identity: (string | number | boolean)[]): string =>
  createHash('sha256')
    .update(JSON.stringify([pipeline, ...identity]))
    .digest('hex')
    .slice(0, 32);
