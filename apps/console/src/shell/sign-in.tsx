import { useState } from 'react';
import { Field } from '../ui/fields';
import { Notice } from '../ui/notice';
import { Brand } from './brand';

interface Props {
  wasRefused: boolean;
  onToken: (secret: string) => void;
}

export function SignIn({ wasRefused, onToken }: Props) {
  const [secret, setSecret] = useState('');
  return (
    <main className="doorway">
      <Brand />
      <form className="card padded stack" action={() => onToken(secret.trim())}>
        <h1>Sign in</h1>
        <p className="muted">
          Enter a reader's or an operator's token. It is kept until you close this tab.
        </p>
        {wasRefused && <Notice tone="bad" title="That token is not right" />}
        <Field label="Token">
          <input
            type="password"
            autoComplete="current-password"
            pattern="\s*[!-~]+\s*"
            title="Letters, digits and punctuation, without spaces"
            required
            autoFocus
            value={secret}
            onChange={({ target }) => setSecret(target.value)}
          />
        </Field>
        <button className="primary">Sign in</button>
      </form>
    </main>
  );
}
