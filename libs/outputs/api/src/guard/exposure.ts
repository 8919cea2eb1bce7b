import { BlockList, isIP } from 'node:net';
import type { Environment } from '@trueup/config';

const loopback = new BlockList();
loopback.addSubnet('127.0.0.0', 8);
loopback.addAddress('::1', 'ipv6');

export const isLoopback = (host: string): boolean =>
  host === 'localhost' || loopback.check(host, isIP(host) === 6 ? 'ipv6' : 'ipv4');

/** Whether other machines could call the API with no token. */
export function wouldBeExposed(env: Environment): boolean {
  const token = env.optional('TRUEUP_API_TOKEN') ?? env.optional('TRUEUP_API_READ_TOKEN');
  return token === undefined && !isLoopback(env.optional('TRUEUP_HOST') ?? 'localhost');
}
