import { STATUS_CODES } from 'node:http';
import { describeError, errorCode, UserError } from '@trueup/errors';
import { QUERY_CANCELED } from '@trueup/postgres';
import { BadReportRequest } from '@trueup/reports';
import type { FastifyError, FastifyReply } from 'fastify';
import type { Problem } from './shapes/values';

export const PROBLEM_TYPE = 'application/problem+json';

const DETAIL_CHARS = 1_000;
/** A socket's errors, and the SQLSTATE classes of connections, logins, resources and shutdowns. */
const OUTAGE_CODE = /^(E[A-Z_]{3,}$|08|28|3D|53|57|25006)/;
/** pg gives these no code. */
const OUTAGE_MESSAGE = /^(Connection terminated|timeout exceeded when trying to connect)/;

/** A request that is answered with this status, for a reason that the caller may read. */
export class Refusal extends Error {
  constructor(
    readonly statusCode: number,
    detail: string,
  ) {
    super(detail);
  }
}

export const problemOf = (status: number, detail: string): Problem => ({
  type: 'about:blank',
  title: STATUS_CODES[status] ?? 'Error',
  status,
  detail: detail.slice(0, DETAIL_CHARS).replaceAll('\n', ' ').toWellFormed(),
});

/** What the caller is told. A fault of ours or of a database is described in the log alone. */
export function explainError(error: unknown): Problem {
  if (error instanceof Refusal) return problemOf(error.statusCode, error.message);
  if (error instanceof BadReportRequest) return problemOf(400, error.message);
  if (error instanceof UserError) return problemOf(422, describeError(error));
  const { validation, validationContext, statusCode = 500, message } = error as FastifyError;
  if (validation) {
    const faults = validation.map(
      (fault) => `${fault.instancePath.slice(1) || validationContext}: ${fault.message}`,
    );
    return problemOf(400, `${faults.join('; ')}. See /openapi.json.`);
  }
  if (statusCode >= 400 && statusCode < 500) return problemOf(statusCode, message);

  const code = errorCode(error) ?? '';
  if (code === QUERY_CANCELED)
    return problemOf(503, 'The query took too long. Ask for less, or raise api.query_timeout.');
  if (OUTAGE_CODE.test(code) || OUTAGE_MESSAGE.test(message))
    return problemOf(503, 'A database is not answering. Try again soon, and see /readyz.');
  return problemOf(500, "Something went wrong in TrueUp. The service's log says what.");
}

export const sendProblem = (reply: FastifyReply, problem: Problem): FastifyReply =>
  reply.code(problem.status).type(PROBLEM_TYPE).send(JSON.stringify(problem));
