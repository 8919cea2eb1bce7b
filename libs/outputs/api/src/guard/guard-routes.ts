import type { FastifyRequest } from 'fastify';
import type { App } from '../app';
import { PROBLEM_TYPE, Refusal } from '../problems';
import type { Role } from '../shapes/pipeline';
import { problem } from '../shapes/values';
import type { AccessAudit } from './access-audit';
import type { Gate } from './gate';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set before any guarded route runs. */
    role: Role;
    /** Whose data a route has shown, for the audit log. */
    subject?: string;
  }
}

const PROBLEM = { description: 'A problem', content: { [PROBLEM_TYPE]: { schema: problem } } };

/** Who to name in the audit log. A token proves a role, and the name is the caller's own word. */
export const actorOf = ({ role }: FastifyRequest, by?: string): string =>
  by === undefined ? `api ${role}` : `${by} (api ${role})`;

/** Every route of this scope needs a reader, and every POST an operator. */
export function guardRoutes(scope: App, gate: Gate, accesses: AccessAudit): void {
  scope.addHook('onRoute', (route) => {
    const response = { ...(route.schema?.response as object), '4xx': PROBLEM, '5xx': PROBLEM };
    route.schema = { ...route.schema, response };
  });

  // After the rate limit's own hook, so that guesses at a token count against it.
  scope.addHook('preParsing', (request, _reply, payload, done) => {
    gate.checkOrigin(request.headers);
    request.role = gate.roleOf(request.headers);
    if (request.method === 'POST' && request.role !== 'operator')
      throw new Refusal(403, "This needs the operator's token, and yours is a reader's.");
    done(null, payload);
  });

  // An action whose every parameter has a default needs no body.
  scope.addHook('preValidation', (request, _reply, done) => {
    request.body ??= {};
    done();
  });

  scope.addHook('onResponse', (request, reply) =>
    accesses.record({
      actor: 'role' in request ? actorOf(request) : 'api stranger',
      address: request.ip,
      request: `${request.method} ${request.routeOptions.url ?? ''} ${reply.statusCode}`,
      subject: request.subject,
    }),
  );
}
