import { durationMs, group, listOf, parsed, wholeNumber } from '../setting-types';

function parseAddress(given: string): string | undefined {
  const url = /^https?:\/\/[^\s?#@]{1,500}$/.test(given) ? URL.parse(given) : null;
  return url?.href.replace(/\/+$/, '');
}

const hostName = parsed(
  (given) => (/^[\w.-]{1,253}$/.test(given) ? given.toLowerCase() : undefined),
  'a host name without a port, such as trueup.example.com',
);

export const apiSettings = group({
  public_url: parsed(
    parseAddress,
    "the console's address, such as https://trueup.example.com",
  ).optional(),
  allowed_hosts: listOf(hostName, 100).default([]),
  requests_per_minute: wholeNumber(1, 10_000_000).default(120_000),
  query_timeout: durationMs(1, 1).prefault('30s'),
}).prefault({});
