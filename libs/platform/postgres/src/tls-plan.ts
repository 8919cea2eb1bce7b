import type { ConnectionOptions } from 'node:tls';
import { UserError } from '@trueup/errors';
import { readSecretFile } from '@trueup/process';
import { readTlsSettings, type TlsSettings } from './tls-settings';

export interface TlsPlan {
  /** The URL without its TLS parameters, which pg would let overrule `ssl`. */
  connectionString: string;
  ssl: ConnectionOptions | false;
  /** Where the mode leaves it to the server whether there is TLS: how, if there is. */
  optionalTls?: ConnectionOptions;
}

const TLS_PARAMETER = /^(ssl(mode|rootcert|cert|key|password)?|uselibpqcompat)=/;

/**
 * Reads a URL's TLS parameters as psql and Debezium do. pg would take every mode for verify-full
 * and print a warning, so a URL copied from a hosting provider would fail.
 */
export function planTls(url: string): TlsPlan {
  const [address = '', query = ''] = url.split(/\?(.*)/s);
  const others = query.split('&').filter((pair) => pair && !TLS_PARAMETER.test(pair));
  const connectionString = others.length > 0 ? `${address}?${others.join('&')}` : address;
  const settings = readTlsSettings(new URLSearchParams(query));
  const file = (name: keyof TlsSettings) => {
    const path = settings[name];
    return path === undefined || path === 'system' ? undefined : readSecretFile(name, path);
  };

  const mode = settings.sslmode ?? 'allow';
  if (mode === 'disable') return { connectionString, ssl: false };

  const verified = {
    ca: file('sslrootcert'),
    cert: file('sslcert'),
    key: file('sslkey'),
    passphrase: settings.sslpassword,
  };
  const underAnyName = { ...verified, checkServerIdentity: () => undefined };
  const unverified = { ...verified, rejectUnauthorized: false };
  // A public authority signs for anyone, so its word counts only together with the name.
  const signed = verified.ca === undefined ? verified : underAnyName;
  const encrypted = settings.sslrootcert ? signed : unverified;
  switch (mode) {
    case 'allow':
      return { connectionString, ssl: false, optionalTls: encrypted };
    case 'prefer':
      return { connectionString, ssl: encrypted, optionalTls: encrypted };
    case 'no-verify':
      return { connectionString, ssl: unverified };
    case 'require':
      return { connectionString, ssl: encrypted };
    case 'verify-ca':
      return { connectionString, ssl: signed };
    case 'verify-full':
      return { connectionString, ssl: verified };
    default:
      throw new UserError(
        "A database's URL has an unknown sslmode.",
        'Use disable, allow, prefer, require, verify-ca or verify-full.',
      );
  }
}
