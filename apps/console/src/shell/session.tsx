import type { Pipeline } from '@trueup/api';
import { token } from '../api/request';
import { useAnswer } from '../api/use-answer';
import { Loaded } from '../ui/loaded';
import { Brand } from './brand';
import { Frame } from './frame';
import { PipelineContext } from './pipeline-context';
import { Routes } from './routes';
import { SignIn } from './sign-in';

/** Often enough to notice midnight, a first entry, or a token that was withdrawn. */
const PIPELINE_POLL = { refreshInterval: 15_000 };

/** Shows the screens once the API has said which pipeline this is, and who is asking. */
export function Session({ onToken }: { onToken: (secret: string | null) => void }) {
  const answer = useAnswer<Pipeline>('/pipeline', PIPELINE_POLL);
  const hasToken = token.get() !== null;

  if (answer.error?.status === 401) return <SignIn wasRefused={hasToken} onToken={onToken} />;
  if (!answer.data) {
    return (
      <main className="doorway">
        <h1>
          <Brand />
        </h1>
        <Loaded answer={answer}>{() => null}</Loaded>
      </main>
    );
  }
  return (
    <PipelineContext value={answer.data}>
      <Frame onSignOut={hasToken ? () => onToken(null) : undefined}>
        <Routes />
      </Frame>
    </PipelineContext>
  );
}
