import { createPrivateKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { readTlsSettings, type TlsSettings } from '@trueup/postgres';

const TLS_FILES = ['sslrootcert', 'sslcert', 'sslkey'] as const;

/** `password` stands in for the URL's own, which then never reaches Connect. */
export function databaseSettings(sourceUrl: string, password?: string): Record<string, string> {
  const url = new URL(sourceUrl.replace('@/', '@localhost/'));
  const { searchParams: query } = url;
  const user = query.get('user') ?? decodeURIComponent(url.username);
  const tls = readTlsSettings(query);
  const files = TLS_FILES.flatMap((name): [string, string][] => {
    const path = tls[name];
    // "system" is libpq's word for the machine's own roots.
    return path && path !== 'system' ? [[`database.${name}`, resolve(path)]] : [];
  });
  const [sslmode, sslpassword] = [sslmodeOf(tls), tls.sslpassword];
  return {
    'database.hostname': query.get('host') ?? url.hostname,
    'database.port': query.get('port') ?? (url.port || '5432'),
    'database.user': user,
    'database.password': password ?? query.get('password') ?? decodeURIComponent(url.password),
    'database.dbname': decodeURIComponent(url.pathname.slice(1)) || user,
    ...(sslmode ? { 'database.sslmode': sslmode } : {}),
    ...(sslpassword ? { 'database.sslpassword': sslpassword } : {}),
    ...Object.fromEntries(files),
    ...(isEllipticKey(tls.sslkey) ? { 'database.pemKeyAlgorithm': 'EC' } : {}),
    // The JDBC driver would look for ~/.postgresql/root.crt, and never at Java's own roots.
    ...(sslmode?.startsWith('verify') && !files.some(([name]) => name.endsWith('rootcert'))
      ? { 'database.sslfactory': 'org.postgresql.ssl.DefaultJavaSSLFactory' }
      : {}),
  };
}

/** The JDBC driver takes a PEM key for RSA unless told. One that we cannot open is left to it. */
function isEllipticKey(path: string | undefined): boolean {
  try {
    return path !== undefined && createPrivateKey(readFileSync(path)).asymmetricKeyType === 'ec';
  } catch {
    return false;
  }
}

/** The mode that TrueUp's own connections use, in the JDBC driver's words. */
function sslmodeOf({ sslmode: mode, sslrootcert: root }: TlsSettings): string | undefined {
  if (mode === 'no-verify') return 'require';
  if (mode === 'require' && root) return root === 'system' ? 'verify-full' : 'verify-ca';
  // A public authority signs for anyone, so its word counts only together with the name.
  return mode === 'verify-ca' && (root ?? 'system') === 'system' ? 'verify-full' : mode;
}
