import { once } from 'node:events';
import { createServer, type RequestListener, type Server, STATUS_CODES } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import type { Environment } from '@trueup/config';
import { describeError, errorCode, UserError } from '@trueup/errors';
import type { Registry } from 'prom-client';
import type { Readiness } from './readiness';

const DEFAULT_PORT = 9464;
const MAX_CONNECTIONS = 1_000;
const MAX_HEADER_BYTES = 64 * 1024;

/** What a service serves on the process's port, at every path but the status server's own. */
export interface Site {
  answer: RequestListener;
  close(): Promise<void>;
}

/** Serves /healthz, /readyz and /metrics, and returns its address. */
export async function serveStatus(
  env: Environment,
  readiness: Readiness,
  metrics: Registry,
  site?: Site,
) {
  const server = createServer(
    { requestTimeout: 5_000, headersTimeout: 5_000, maxHeaderSize: MAX_HEADER_BYTES },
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
      } else if (site) {
        site.answer(request, response);
      } else {
        send(404, { error: 'Not found. There are /healthz, /readyz and /metrics.' });
      }
    },
  );
  server.maxConnections = MAX_CONNECTIONS;
  server.on('clientError', refuseMalformed);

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

/** What is not HTTP reaches no handler, and Node's own answer to it has no body. */
function refuseMalformed(error: Error, socket: Duplex): void {
  const statuses: Record<string, number> = {
    HPE_HEADER_OVERFLOW: 431,
    ERR_HTTP_REQUEST_TIMEOUT: 408,
  };
  const status = statuses[errorCode(error) ?? ''] ?? 400;
  const title = STATUS_CODES[status] ?? '';
  const body = JSON.stringify({ type: 'about:blank', title, status, detail: error.message });
  const head = [
    `HTTP/1.1 ${status} ${title}`,
    'content-type: application/problem+json',
    `content-length: ${Buffer.byteLength(body)}`,
    'connection: close',
  ];
  if (socket.writable) socket.write(`${head.join('\r\n')}\r\n\r\n${body}`);
  socket.destroy();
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
