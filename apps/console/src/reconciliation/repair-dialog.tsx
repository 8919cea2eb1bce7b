import type { Finding, RepairedRun } from '@trueup/api';
import { type Amount, isZero, negate, sum } from '@trueup/money';
import { type Task, useAction } from '../api/use-task';
import { counted, formatAmount } from '../format/figures';
import { formatDay } from '../format/times';
import { ActionForm } from '../ui/action-form';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { Table } from '../ui/table';
import { STATUSES } from './statuses';

export const useRepairPreview = () => useAction<RepairedRun>('/reconciliation/repairs');

interface Props {
  day: string;
  preview: Task<object, RepairedRun>;
  onClose: () => void;
}

export function RepairDialog({ day, preview: { result: plan, error }, onClose }: Props) {
  const repair = useAction<RepairedRun>('/reconciliation/repairs');
  return (
    <Dialog title={`Repair ${formatDay(day)}`} onClose={onClose}>
      {error ? (
        <Notice tone="unsure" title="Could not preview the repair">
          {error.message}
        </Notice>
      ) : !plan ? (
        <p role="status" aria-busy="true">
          Comparing the day again. Nothing is changed yet.
        </p>
      ) : plan.repair ? (
        <ActionForm
          action={repair}
          body={{ from: day, to: day, dry_run: false }}
          verb="Repair"
          outcome={Outcome}
        >
          <Plan run={plan} repair={plan.repair} />
        </ActionForm>
      ) : (
        <Outcome {...plan} />
      )}
    </Dialog>
  );
}

type Repair = NonNullable<RepairedRun['repair']>;

function Plan({ run, repair }: { run: RepairedRun; repair: Repair }) {
  const corrections = correctionsOf(run.findings);
  const held = run.findings.filter(({ kind }) => kind === 'held').length;
  const isWhole = run.findings.length === run.finding_count;
  return (
    <>
      <p>
        The repair will read {counted(repair.rows_reread, 'row')} from the source again and add{' '}
        <strong>{counted(repair.entries, 'correcting entry', 'correcting entries')}</strong>. No
        entry is edited or removed.
        {repair.projections_rebuilt.map((table) => ` It will rebuild ${table} from history.`)}
      </p>
      {isWhole && corrections.length > 0 && (
        <div className="card">
          <Table
            label="What will change"
            rows={corrections}
            columns={[
              { title: 'Currency', cell: (row) => row.currency },
              {
                title: 'Change in net revenue',
                figure: (row) => formatAmount(row.net, row.currency),
              },
              {
                title: 'Change in balances',
                figure: (row) => formatAmount(row.balance, row.currency),
              },
            ]}
          />
        </div>
      )}
      {held > 0 && (
        <Notice tone="unsure" title={`${counted(held, 'row breaks', 'rows break')} a rule`}>
          A repair cannot post such a row. Correct it in the source.
        </Notice>
      )}
    </>
  );
}

/** A repair undoes the effect of each finding, but for the held ones. */
function correctionsOf(findings: Finding[]) {
  const effects = findings.flatMap(({ kind, effects }) => (kind === 'held' ? [] : effects));
  return [...new Set(effects.map(({ currency }) => currency))]
    .sort()
    .map((currency) => {
      const own = effects.filter((effect) => effect.currency === currency);
      const undo = (part: 'net' | 'balance') => negate(sum(own.map((one) => one[part] as Amount)));
      return { currency, net: undo('net'), balance: undo('balance') };
    })
    .filter(({ net, balance }) => !isZero(net) || !isZero(balance));
}

function Outcome({ status, reason, repair, finding_count }: RepairedRun) {
  const { tone, verdict } = STATUSES[status];
  return (
    <Notice tone={tone} title={verdict}>
      {repair
        ? `${counted(repair.entries, 'correcting entry was', 'correcting entries were')} added, and the day was checked again. `
        : 'Nothing was changed. '}
      {finding_count > 0 && `${counted(finding_count, 'row still differs', 'rows still differ')}. `}
      {reason}
    </Notice>
  );
}
