import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import type { Config, Environment } from '@trueup/config';
import { UserError } from '@trueup/errors';
import { Refusal } from '../problems';
import type { Role } from '../shapes/pipeline';
import { isLoopback, wouldBeExposed } from './exposure';

const SET_A_TOKEN = 'Set TRUEUP_API_TOKEN, such as from: openssl rand -hex 32';
const PROXY_HEADERS = ['forwarded', 'x-forwarded-for', 'x-real-ip'];

/** Digests have one length, so comparing them tells nothing of a token's. */
const digest = (token: string) => createHash('sha256').update(token).digest();

/** Decides which requests get in, and as whom. */
export class Gate {
  private readonly keys: { role: Role; digest: Buffer }[];
  private readonly hosts: string[];
  private readonly publicOrigin?: string;

  constructor(env: Environment, { allowed_hosts, public_url }: Config['api']) {
    const operator = env.optional('TRUEUP_API_TOKEN');
    const reader = env.optional('TRUEUP_API_READ_TOKEN');
    if (operator !== undefined && operator === reader) {
      throw new UserError(
        'TRUEUP_API_TOKEN and TRUEUP_API_READ_TOKEN are the same, so readers would be operators.',
        'Give each its own value.',
      );
    }
    this.keys = [
      ...(operator ? [{ role: 'operator' as const, digest: digest(operator) }] : []),
      ...(reader ? [{ role: 'reader' as const, digest: digest(reader) }] : []),
    ];

    if (wouldBeExposed(env)) {
      throw new UserError(
        `TRUEUP_HOST is ${env.required('TRUEUP_HOST')} and the API has no token, so anyone could read and repair the ledger.`,
        `${SET_A_TOKEN}. Or unset TRUEUP_HOST, to listen on loopback alone.`,
      );
    }
    // A proxy's callers all seem to be on loopback, so the public name is opened only by a token.
    const url = public_url !== undefined && this.needsToken ? new URL(public_url) : undefined;
    this.hosts = [...allowed_hosts, ...(url ? [url.hostname] : [])];
    this.publicOrigin = url?.origin;
  }

  get needsToken(): boolean {
    return this.keys.length > 0;
  }

  /** A page that rebinds its own name to our address still sends that name. */
  checkHost({ host = '' }: IncomingHttpHeaders): void {
    const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i.exec(host) ?? [];
    const name = (bracketed ?? plain ?? '').toLowerCase();
    if (isLoopback(name) || this.hosts.includes(name) || (this.needsToken && isIP(name))) return;
    throw new Refusal(403, 'The API does not answer to this host name. See api.allowed_hosts.');
  }

  checkOrigin({ host = '', origin, ...headers }: IncomingHttpHeaders): void {
    const own = [`http://${host}`.toLowerCase(), `https://${host}`.toLowerCase()];
    // An image or a script sends no Origin. A link that a person follows shows its page nothing.
    const isEmbedded =
      ['cross-site', 'same-site'].includes(String(headers['sec-fetch-site'])) &&
      !(headers['sec-fetch-mode'] === 'navigate' && headers['sec-fetch-dest'] === 'document');
    if (isEmbedded || (origin !== undefined && ![...own, this.publicOrigin].includes(origin)))
      throw new Refusal(403, "Another site's pages may not call the API.");
  }

  roleOf(headers: IncomingHttpHeaders): Role {
    if (!this.needsToken) {
      if (!PROXY_HEADERS.some((name) => name in headers)) return 'operator';
      throw new Refusal(403, `Behind a proxy, the API needs a token. ${SET_A_TOKEN}`);
    }
    const token = /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1];
    if (token === undefined)
      throw new Refusal(401, 'Send a token, as the header "Authorization: Bearer TOKEN".');
    const given = digest(token);
    const [key] = this.keys.filter((one) => timingSafeEqual(one.digest, given));
    if (!key) throw new Refusal(401, 'The token is not right.');
    return key.role;
  }
}
