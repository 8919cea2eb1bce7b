import { useState } from 'react';
import { SWRConfig, type SWRConfiguration } from 'swr';
import { Router } from 'wouter';
import { useAddress } from '../address/use-address';
import { ApiError, token } from '../api/request';
import { Session } from './session';

const RETRY_MS = 5_000;

/** swr stops polling on an error, and its own backoff would leave a wall screen blank for minutes. */
const retry: SWRConfiguration['onErrorRetry'] = (error, _key, _config, revalidate) => {
  if (error instanceof ApiError && error.isPassing) setTimeout(() => void revalidate(), RETRY_MS);
};

const SETTINGS = {
  provider: () => new Map(),
  onErrorRetry: retry,
  // Offline, swr would stop asking and leave the last verdict standing. Loopback needs no network.
  isOnline: () => true,
};

export function App() {
  const [tokensTried, setTokensTried] = useState(0);
  function changeToken(secret: string | null) {
    token.set(secret);
    setTokensTried(tokensTried + 1);
  }
  // Each token gets an empty cache, so nothing that one could read is shown to the next.
  return (
    <SWRConfig key={tokensTried} value={SETTINGS}>
      <Router hook={useAddress}>
        <Session onToken={changeToken} />
      </Router>
    </SWRConfig>
  );
}
