import { readFileSync } from 'node:fs';
import rateLimit from '@fastify/rate-limit';
import swagger from '@fastify/swagger';
import { describeError } from '@trueup/errors';
import type { Context, Site } from '@trueup/host';
import { packageFile } from '@trueup/process';
import fastify, { type FastifyReply, type FastifyRequest } from 'fastify';
import {
  jsonSchemaTransform,
  jsonSchemaTransformObject,
  validatorCompiler,
} from 'fastify-type-provider-zod';
import type { App, Backend } from './app';
import { ACCESS_SUMMARY_MS, AccessAudit } from './guard/access-audit';
import { Gate } from './guard/gate';
import { guardRoutes } from './guard/guard-routes';
import { SECURITY_HEADERS } from './guard/headers';
import { explainError, problemOf, Refusal, sendProblem } from './problems';
import { ReadingContext } from './reading-context';
import { alertRoutes } from './routes/alerts';
import { customerRoutes } from './routes/customers';
import { deadLetterRoutes } from './routes/dead-letters';
import { pipelineRoutes } from './routes/pipeline';
import { reconcileRoutes } from './routes/reconcile';
import { reconciliationRoutes } from './routes/reconciliation';
import { reportRoutes } from './routes/reports';
import { serveConsole } from './serve-console';

const MAX_BODY_BYTES = 64 * 1024;

const ROUTES = [
  pipelineRoutes,
  reportRoutes,
  customerRoutes,
  reconciliationRoutes,
  reconcileRoutes,
  alertRoutes,
  deadLetterRoutes,
];

/** The API and the console, for the process's own HTTP server to pass requests to. */
export async function openApi(
  { context, signal }: { context: Context; signal: AbortSignal },
  consoleFolder = packageFile('dist', 'console'),
): Promise<Site> {
  const { env, config, log } = context;
  const gate = new Gate(env, config.api);
  const backend: Backend = { reading: new ReadingContext(env, log), acting: context, signal };
  const accesses = new AccessAudit(context.ledger, log);

  const app = await createApp(context, gate);
  await describeApi(app);
  await serveConsole(app, consoleFolder);
  await app.register((scope: App, _options, done) => {
    guardRoutes(scope, gate, accesses);
    for (const addRoutes of ROUTES) addRoutes(scope, backend);
    done();
  });
  await app.ready();

  const summaries = setInterval(() => void accesses.summarize(), ACCESS_SUMMARY_MS);
  return {
    answer: (request, response) => app.routing(request, response),
    async close() {
      clearInterval(summaries);
      await accesses.summarize();
      await app.close();
      await backend.reading.close();
    },
  };
}

async function createApp({ config, log }: Context, gate: Gate): Promise<App> {
  const answerError = (error: unknown, request: FastifyRequest, reply: FastifyReply) => {
    const problem = explainError(error);
    const route = request.routeOptions.url;
    if (problem.status >= 500) log.error({ route }, `A request failed: ${describeError(error)}`);
    if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
    sendProblem(reply.headers(SECURITY_HEADERS).removeHeader('content-disposition'), problem);
  };
  const app: App = fastify({
    bodyLimit: MAX_BODY_BYTES,
    frameworkErrors: answerError,
  }).withTypeProvider();
  app.setValidatorCompiler(validatorCompiler);
  // The compiler holds answers to their schemas, so they go out as the commands print them.
  app.setSerializerCompiler(() => (answer) => JSON.stringify(answer));
  // Any site's form may post this type without asking first.
  app.removeContentTypeParser('text/plain');
  app.setErrorHandler(answerError);
  app.setNotFoundHandler((_request, reply) =>
    sendProblem(reply, problemOf(404, 'There is no such route. /openapi.json lists them.')),
  );
  app.addHook('onRequest', (request, reply, done) => {
    reply.headers(SECURITY_HEADERS);
    gate.checkHost(request.headers);
    done();
  });
  await app.register(rateLimit, {
    max: config.api.requests_per_minute,
    timeWindow: 60_000,
    errorResponseBuilder: (_request, { after }) =>
      new Refusal(429, `That is more than api.requests_per_minute. Try again in ${after}.`),
  });
  return app;
}

async function describeApi(app: App): Promise<void> {
  const manifest = readFileSync(packageFile('package.json'), 'utf8');
  const { version } = JSON.parse(manifest) as { version: string };
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'TrueUp', version, description: 'Money is always a decimal string.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
    transform: jsonSchemaTransform,
    transformObject: jsonSchemaTransformObject,
  });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
}
