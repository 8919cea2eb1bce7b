import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import type { Environment } from '@trueup/config';
import { UserError } from '@trueup/errors';
import { type Queryable, queryRows } from '@trueup/postgres';

const HASHED = /^hmac:[0-9a-f]{64}$/;
const CIPHER = 'aes-256-gcm';
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

export const isHashed = (text: string): boolean => HASHED.test(text);

/** TRUEUP_PRIVACY_KEY, and what is done with it. */
export class PrivacyKey {
  /** Tells one key from another, and gives neither away. */
  readonly fingerprint: Buffer;
  readonly #secret: string;
  readonly #cipherKey: Buffer;

  constructor(secret: string) {
    const derive = (purpose: string) => Buffer.from(hkdfSync('sha256', secret, '', purpose, 32));
    this.#secret = secret;
    this.#cipherKey = derive('trueup dead letters');
    this.fingerprint = derive('trueup fingerprint');
  }

  /** A hash stays as it is, since stored values come by again in replays and restatements. */
  hash(text: string): string {
    if (isHashed(text)) return text;
    return `hmac:${createHmac('sha256', this.#secret).update(text).digest('hex')}`;
  }

  /** The nonce, the ciphertext and the tag, in that order. */
  encrypt(bytes: Buffer): Buffer {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.#cipherKey, nonce);
    return Buffer.concat([nonce, cipher.update(bytes), cipher.final(), cipher.getAuthTag()]);
  }

  decrypt(sealed: Buffer): Buffer {
    const decipher = createDecipheriv(CIPHER, this.#cipherKey, sealed.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(sealed.subarray(-TAG_BYTES));
    const ciphertext = sealed.subarray(NONCE_BYTES, -TAG_BYTES);
    return Buffer.concat([decipher.update(ciphertext), decipher.final()]);
  }
}

export function requireKey(env: Environment): PrivacyKey {
  const secret = env.optional('TRUEUP_PRIVACY_KEY');
  if (secret !== undefined) return new PrivacyKey(secret);
  throw new UserError(
    'TRUEUP_PRIVACY_KEY is not set, and personal or card columns need it.',
    'Set it to the key that the ledger was written under. For a first one, run: openssl rand -hex 32',
  );
}

/** The key, if it is the ledger's own. The first one that is used becomes that. */
export async function loadKey(ledger: Queryable, env: Environment): Promise<PrivacyKey> {
  const key = requireKey(env);
  const [known] = await queryRows<{ fingerprint: Buffer }>(
    ledger,
    'SELECT fingerprint FROM privacy_key',
  );
  if (known?.fingerprint.equals(key.fingerprint)) return key;
  if (known) {
    throw new UserError(
      'TRUEUP_PRIVACY_KEY is not the key that the ledger was written under.',
      'Set it to that key. Hashes under two keys would not match, so a new key needs a new ledger.',
    );
  }
  await ledger.query('INSERT INTO privacy_key (fingerprint) VALUES ($1) ON CONFLICT DO NOTHING', [
    key.fingerprint,
  ]);
  return loadKey(ledger, env);
}
