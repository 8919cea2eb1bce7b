import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Environment } from '@trueup/config';
import { describeError, errorCode, UserError } from '@trueup/runtime';
import type { Registry } from 'prom-client';
import type { Readiness } from './readiness';

const DEFAULT_PORT = 9464;
const MAX_CONNECTIONS = 100;

/** Serves /healthz, /readyz and /metrics, and returns its address. */
export async function serveStatus(env: Environment, readiness: Readiness, metrics: Registry) {
  const server = createServer(
    { requestTimeout: 5_000, headersTimeout: 5_000 },
    (request, response) => {
      const send = (status: number, body: object) =>
        response
          .writeHead(status, { 'content-type': 'application/json' })
          .end(`${JSON.stringify(body)}\n`);
      const path = request.url?.split('?')[0];

      if (path === '/healthz') {
        send(200, { status: 'alive' });
      } else if (path === '/readyz') {
        const problems = readiness.current;
        const isReady = Object.keys(problems).length === 0;
        send(isReady ? 200 : 503, { status: isReady ? 'ready' : 'unready', problems });
      } else if (path === '/metrics') {
        void metrics.metrics().then(
          (text) => response.writeHead(200, { 'content-type': metrics.contentType }).end(text),
          (error: unknown) => send(500, { error: describeError(error) }),
        );
      } else {
        send(404, { error: 'Not found. There are /healthz, /readyz and /metrics.' });
      }
    },
  );
  server.maxConnections = MAX_CONNECTIONS;

  const host = env.optional('TRUEUP_HOST') ?? '127.0.0.1';
  const chosen = env.optional('TRUEUP_PORT');
  if (!(await listen(server, host, Number(chosen ?? DEFAULT_PORT)))) {
    if (chosen)
      throw new UserError(
        `Port ${chosen} is taken.`,
        'Set TRUEUP_PORT to another, or to 0 for any free one.',
      );
    await listen(server, host, 0);
  }
  const { port } = server.address() as AddressInfo;
  return { port, url: `http://${host}:${port}`, close: () => server.close().closeAllConnections() };
}

async function listen(server: Server, host: string, port: number): Promise<boolean> {
  try {
    await once(server.listen(port, host), 'listening');
    return true;
  } catch (error) {
    if (errorCode(error) === 'EADDRINUSE') return false;
    throw error;
  }
}
