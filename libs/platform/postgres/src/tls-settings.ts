const NAMES = ['sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'sslpassword'] as const;

export type TlsSettings = Partial<Record<(typeof NAMES)[number], string>>;

/** pg's own `ssl` parameter, as a mode. */
const SSL_FLAGS: Record<string, string> = {
  true: 'verify-full',
  1: 'verify-full',
  false: 'disable',
  0: 'disable',
};

/** From a URL's parameters, or else from `PGSSLMODE` and its like, as psql takes them. */
export function readTlsSettings(parameters: URLSearchParams): TlsSettings {
  const settings: TlsSettings = {};
  for (const name of NAMES) {
    const value = parameters.get(name) || process.env[`PG${name.toUpperCase()}`];
    if (value) settings[name] = value;
  }
  const flag = parameters.get('ssl');
  if (flag) settings.sslmode ??= SSL_FLAGS[flag] ?? flag;
  if (settings.sslrootcert) settings.sslmode ??= 'verify-full';
  return settings;
}
