import { formatTime, type TimeStyle } from '../format/times';
import { usePipeline } from '../shell/pipeline-context';

export function Time({ at, style = 'minute' }: { at: string; style?: TimeStyle }) {
  const { timezone } = usePipeline();
  return (
    <time dateTime={at} title={at}>
      {formatTime(at, timezone, style)}
    </time>
  );
}
