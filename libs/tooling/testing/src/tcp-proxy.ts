import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

export interface TcpProxy {
  /** The given URL or host:port, with the proxy's port in the place of the server's. */
  address: string;
  /** While it is shut, connections are dropped, old and new. It starts open. */
  shut: () => void;
  open: () => void;
  close: () => void;
}

/** Stands before a loopback server that others use too, so that one test can lose it. */
export async function startTcpProxy(address: string): Promise<TcpProxy> {
  const loopback = /127\.0\.0\.1:(\d+)/;
  const port = loopback.exec(address)?.[1];
  if (port === undefined) throw new Error('A proxy stands only before a server on 127.0.0.1');
  const sockets = new Set<Socket>();
  let isOpen = true;

  const server = createServer((client) => {
    if (!isOpen) return void client.destroy();
    const upstream = connect(Number(port), '127.0.0.1');
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ] as const) {
      sockets.add(from.setNoDelay());
      from
        .on('error', () => undefined)
        .on('close', () => {
          sockets.delete(from);
          to.destroy();
        });
      from.pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const shut = () => {
    isOpen = false;
    for (const socket of sockets) socket.destroy();
  };
  return {
    address: address.replace(loopback, `127.0.0.1:${(server.address() as AddressInfo).port}`),
    shut,
    open: () => (isOpen = true),
    close: () => {
      shut();
      server.close();
    },
  };
}
