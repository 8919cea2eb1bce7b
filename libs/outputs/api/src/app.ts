import type { Context } from '@trueup/host';
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

export interface Backend {
  /** Its queries have a time limit. */
  reading: Context;
  /** For the operator's actions, which take as long as the commands do. */
  acting: Context;
  /** Aborts when the process stops. */
  signal: AbortSignal;
}
