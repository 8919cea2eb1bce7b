import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  body: string;
  /** The status that it was answered with. */
  status: number;
}

export interface Answer {
  status: number;
  headers?: Record<string, string>;
  body?: string;
}

export interface StandIn {
  url: string;
  received: Received[];
  /** Given before any usual answer, one to a request. */
  scripted: Answer[];
  close: () => void;
}

/** A loopback server in the place of a paid or public service. */
export async function startStandIn(
  answer: (request: Omit<Received, 'status'>) => Answer,
): Promise<StandIn> {
  const received: Received[] = [];
  const scripted: Answer[] = [];
  const server = createServer((request, response) => {
    const respond = (body: string) => {
      const seen = { path: request.url ?? '', headers: request.headers, body };
      const reply = scripted.shift() ?? answer(seen);
      received.push({ ...seen, status: reply.status });
      response.writeHead(reply.status, reply.headers).end(reply.body);
    };
    text(request).then(respond, () => undefined);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url, received, scripted, close: () => server.close().closeAllConnections() };
}
