import { certificateAdvice, describeError } from '@trueup/errors';
import pg from 'pg';
import { planTls, type TlsPlan } from './tls-plan';

type Connected = Parameters<pg.Pool['connect']>[0];

const HAS_NO_TLS = /does not support SSL/;
const DEMANDS_TLS = /no encryption|SSL off|SSL (connection is )?required|connection is insecure/i;
const CERTIFICATE_SETTINGS = {
  ca: "the URL's sslrootcert",
  client: "the URL's sslcert and sslkey",
};

/** A pool that turns TLS on or off where the URL leaves that to the server, which pg does not. */
export class NegotiatingPool extends pg.Pool {
  private readonly optionalTls: TlsPlan['optionalTls'];

  constructor(url: string, options: pg.PoolConfig) {
    const { optionalTls, ...first } = planTls(url);
    super({ ...options, ...first });
    this.optionalTls = optionalTls;
  }

  override connect(): Promise<pg.PoolClient>;
  override connect(connected: Connected): void;
  override connect(connected?: Connected): Promise<pg.PoolClient> | undefined {
    const client = super
      .connect()
      .catch((error: unknown) => this.tryOtherWay(error))
      .catch(advise);
    if (!connected) return client;
    // `query` asks in this form.
    client.then(
      (one) => connected(undefined, one, (error?: Error) => one.release(error)),
      (error: unknown) => connected(error as Error, undefined, () => undefined),
    );
    return undefined;
  }

  /** The way that worked is kept for later connections. */
  private tryOtherWay(refusal: unknown): Promise<pg.PoolClient> {
    const words = describeError(refusal);
    if (!this.optionalTls || !(HAS_NO_TLS.test(words) || DEMANDS_TLS.test(words))) throw refusal;
    this.options.ssl = DEMANDS_TLS.test(words) && this.optionalTls;
    return super.connect().catch((error: unknown) => {
      throw HAS_NO_TLS.test(describeError(error)) ? refusal : error;
    });
  }
}

/** The error itself goes on, since callers go by its code. */
function advise(error: unknown): never {
  const advice = certificateAdvice(error, CERTIFICATE_SETTINGS);
  if (advice) (error as Error).message += `. ${advice}.`;
  throw error;
}
