import { execFile } from 'node:child_process';
import { createPrivateKey, type KeyObject, X509Certificate } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { promisify } from 'node:util';

const PASSWORD = 'throwaway';
/** The object id that comes before each private key in a PKCS #12 file. */
const KEY_BAG = Buffer.from('2a864886f70d010c0a0102', 'hex');
const headerBytes = (lengthByte: number) => 2 + (lengthByte > 127 ? lengthByte - 128 : 0);

type PemFiles = Record<'ca' | 'cert' | 'key' | 'otherCa', string>;

/**
 * The paths of a new authority's certificate, of one that it signed for 127.0.0.1 with its key,
 * good for a server and a client alike, and of an authority that signed neither.
 */
export async function makeCertificates(dir: string): Promise<PemFiles> {
  const store = join(dir, 'keys.p12');
  const { JAVA_HOME } = process.env;
  const keytool = (words: string) =>
    promisify(execFile)(JAVA_HOME ? join(JAVA_HOME, 'bin', 'keytool') : 'keytool', [
      ...['-J-XX:TieredStopAtLevel=1', '-keystore', store, '-storepass', PASSWORD],
      ...words.split(' '),
    ]);
  const generate = '-genkeypair -keyalg EC -groupname secp256r1 -startdate -1d -validity 3';
  await keytool(`${generate} -alias ca -dname CN=authority -ext bc:c`);
  await keytool(`${generate} -alias leaf -dname CN=trueup -signer ca -ext san=ip:127.0.0.1`);
  const { stdout } = await keytool('-list -rfc -alias leaf');
  const [cert = '', ca = ''] = stdout.match(/-----BEGIN[^]+?END CERTIFICATE-----/g) ?? [];
  const key = keysIn(readFileSync(store)).find((one) =>
    new X509Certificate(cert).checkPrivateKey(one),
  );

  const write = (name: string, pem: string | Buffer = '') => {
    writeFileSync(join(dir, name), `${pem.toString()}\n`);
    return join(dir, name);
  };
  return {
    ca: write('ca.pem', ca),
    cert: write('cert.pem', cert),
    key: write('key.pem', key?.export({ type: 'pkcs8', format: 'pem' })),
    otherCa: write('other-ca.pem', rootCertificates[0]),
  };
}

/** keytool exports no key, and Node opens no key store, but it does read a key cut out of one. */
function keysIn(store: Buffer): KeyObject[] {
  const found = store.indexOf(KEY_BAG);
  if (found < 0) return [];
  const bag = store.subarray(found + KEY_BAG.length);
  const key = bag.subarray(headerBytes(bag.readUInt8(1)));
  return [
    createPrivateKey({ key, format: 'der', type: 'pkcs8', passphrase: PASSWORD }),
    ...keysIn(key),
  ];
}
