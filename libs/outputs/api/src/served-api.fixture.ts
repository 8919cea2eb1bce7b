import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Context } from '@trueup/host';
import { openApi } from './open-api';

interface Call {
  method?: string;
  headers?: Record<string, string>;
  body?: string;
}

export interface Answer {
  status: number | undefined;
  headers: IncomingHttpHeaders;
  text: string;
  json: unknown;
}

/** The API of a context, in this process, on a loopback port. */
export async function serveApi(context: Context, consoleFolder?: string) {
  const site = await openApi({ context, signal: new AbortController().signal }, consoleFolder);
  const server = createServer({ maxHeaderSize: 65_536 }, site.answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;

  // Unlike fetch, this sends any Host and leaves the path as it is.
  async function call(path: string, { body, ...options }: Call = {}): Promise<Answer> {
    const sent = request({ host: '127.0.0.1', port, path, ...options }).end(body);
    const [response] = (await once(sent, 'response')) as [IncomingMessage];
    const { statusCode: status, headers } = response;
    const content = await text(response);
    const isJson = headers['content-type']?.includes('json');
    return { status, headers, text: content, json: isJson ? JSON.parse(content) : undefined };
  }
  return {
    url: `http://127.0.0.1:${port}`,
    call,
    get: (path: string, query: Record<string, string> = {}) =>
      call(`${path}?${new URLSearchParams(query).toString()}`),
    post: (path: string, body: object, headers: object = {}) =>
      call(path, {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body: JSON.stringify(body),
      }),
    async close() {
      server.close().closeAllConnections();
      await site.close();
    },
  };
}
