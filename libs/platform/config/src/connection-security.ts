import { createSecureContext } from 'node:tls';
import { describeError, UserError } from '@trueup/errors';
import type { Environment } from './environment';

/** In PEM, under the names that Node's `tls` has for them. */
export interface Certificates {
  ca?: string;
  cert?: string;
  key?: string;
  passphrase?: string;
}

export interface KafkaSecurity {
  tls?: Certificates;
  sasl?: {
    mechanism: 'plain' | 'scram-sha-256' | 'scram-sha-512';
    username: string;
    password: string;
  };
}

export function kafkaSecurity(env: Environment): KafkaSecurity {
  const certificates = certificatesOf(env, 'KAFKA');
  const asked = env.optional('TRUEUP_KAFKA_TLS')?.toLowerCase();
  if (certificates && asked === 'false') {
    throw new UserError(
      'Kafka has certificates, and TRUEUP_KAFKA_TLS is false.',
      'Unset one or the other.',
    );
  }
  return { tls: certificates ?? (asked === 'true' ? {} : undefined), sasl: saslOf(env) };
}

/** Undefined for a URL that asks for no TLS. */
export function redisTls(env: Environment): Certificates | undefined {
  const certificates = certificatesOf(env, 'REDIS');
  if (new URL(env.required('TRUEUP_REDIS_URL')).protocol === 'rediss:') return certificates ?? {};
  if (!certificates) return undefined;
  throw new UserError(
    'Redis has certificates, and TRUEUP_REDIS_URL asks for no TLS.',
    'Start it with rediss://',
  );
}

function saslOf(env: Environment): KafkaSecurity['sasl'] {
  const parts = ['MECHANISM', 'USERNAME', 'PASSWORD'] as const;
  if (!parts.some((part) => env.optional(`TRUEUP_KAFKA_SASL_${part}`))) return undefined;
  const mechanism = env.required('TRUEUP_KAFKA_SASL_MECHANISM').toLowerCase();
  return {
    mechanism: mechanism as NonNullable<KafkaSecurity['sasl']>['mechanism'],
    username: env.required('TRUEUP_KAFKA_SASL_USERNAME'),
    password: env.required('TRUEUP_KAFKA_SASL_PASSWORD'),
  };
}

function certificatesOf(env: Environment, server: 'KAFKA' | 'REDIS'): Certificates | undefined {
  const prefix = `TRUEUP_${server}_TLS` as const;
  const ca = env.optional(`${prefix}_CA`);
  if (!env.optional(`${prefix}_CERT`) && !env.optional(`${prefix}_KEY`)) {
    return ca === undefined ? undefined : { ca };
  }
  const certificates = {
    ca,
    cert: env.required(`${prefix}_CERT`),
    key: env.required(`${prefix}_KEY`),
    passphrase: env.optional(`${prefix}_KEY_PASSWORD`),
  };
  try {
    createSecureContext(certificates);
  } catch (error) {
    throw new UserError(
      `${prefix}_KEY cannot be used with ${prefix}_CERT (${describeError(error)}).`,
      `Give the certificate's own key, and ${prefix}_KEY_PASSWORD if the key is encrypted.`,
    );
  }
  return certificates;
}
