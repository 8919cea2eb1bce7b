import type { Status } from '@trueup/api';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Answer } from '../api/use-answer';
import { TraceChart } from '../charts/trace-chart';
import { counted, formatNumber } from '../format/figures';
import { formatSpan, formatTime } from '../format/times';
import { inWords } from '../format/words';
import { usePipeline } from '../shell/pipeline-context';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { Facts } from '../ui/facts';
import { Loaded } from '../ui/loaded';

export function PipelineHealth({ status }: { status: Answer<Status> }) {
  return (
    <Card title="Pipeline">
      <Loaded answer={status} failure="Could not check the pipeline">
        {(known) => (
          <>
            <div className="padded health">
              <Facts facts={factsOf(known)} />
            </div>
            <Throughput samples={known.throughput} />
          </>
        )}
      </Loaded>
    </Card>
  );
}

type Part = Status['source' | 'connector' | 'lag' | 'ledger'];
type Answered<One> = Extract<One, { state: 'ok' | 'problem' }>;

/** A part that did not answer says so, in place of any figure. */
function tell<One extends Part>(part: One, describe: (facts: Answered<One>) => ReactNode) {
  if (part.state === 'unavailable') return <Badge tone="unsure">Could not check</Badge>;
  if (part.state === 'not_configured') return <span className="muted">Not in use</span>;
  return describe(part as Answered<One>);
}

const stateBadge = ({ state }: Part, title: string) => (
  <Badge tone={state === 'ok' ? 'good' : 'bad'}>{title}</Badge>
);

function factsOf({ source, connector, lag, ledger, throughput }: Status) {
  const pace = throughput.at(-1)?.events_per_second;
  return {
    Source: tell(source, ({ state }) =>
      stateBadge(source, state === 'ok' ? 'Connected' : 'Problem'),
    ),
    Connector: tell(connector, ({ status, tasks }) => {
      const worst = tasks.find((task) => task.status !== 'RUNNING')?.status ?? status;
      return stateBadge(connector, inWords(worst ?? 'missing'));
    }),
    'Waiting in Kafka': tell(lag, ({ state, messages }) =>
      state === 'ok' ? counted(messages, 'change') : stateBadge(lag, 'Halted'),
    ),
    'Behind the source': tell(ledger, ({ watermark_age_seconds: seconds }) =>
      seconds === null ? <span className="muted">Not known</span> : formatSpan(seconds),
    ),
    'Dead letters': tell(ledger, ({ open_dead_letters: count }) =>
      count > 0 ? <Link href="/dead-letters">{formatNumber(count)} held</Link> : 'None',
    ),
    Throughput: pace === undefined ? 'Measuring…' : `${formatNumber(pace)} changes/s`,
  };
}

function Throughput({ samples }: { samples: Status['throughput'] }) {
  const { timezone } = usePipeline();
  if (samples.length < 2 || samples.every((one) => one.events_per_second === 0)) return null;
  return (
    <TraceChart
      label="Changes a second"
      points={samples.map((one) => ({
        epochMs: Date.parse(one.at),
        height: one.events_per_second,
      }))}
      height={96}
      formatTick={(epochMs) => formatTime(epochMs, timezone, 'clock')}
      describe={({ epochMs, height }) => (
        <>
          {formatTime(epochMs, timezone, 'second')}
          <strong>{formatNumber(height)} changes/s</strong>
        </>
      )}
    />
  );
}
