import type { Run } from '@trueup/api';
import type { DayRange } from '@trueup/calendar';
import { useAction } from '../api/use-task';
import { usePipeline } from '../shell/pipeline-context';
import { OperatorOnly } from '../ui/operator-only';

/** Reconciles now. The result shows wherever the screen shows the days' status. */
export function CheckButton({ days, children }: { days: DayRange; children: string }) {
  const { start, isRunning, error } = useAction<Run>('/reconciliation/runs');
  if (!usePipeline().has_source) return null;
  return (
    <OperatorOnly>
      {error && (
        <span className="failure small" role="alert">
          Not checked: {error.message}
        </span>
      )}
      <button onClick={() => start(days)} aria-busy={isRunning}>
        {isRunning ? 'Checking…' : children}
      </button>
    </OperatorOnly>
  );
}
