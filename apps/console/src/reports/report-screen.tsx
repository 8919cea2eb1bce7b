import type { ReportDefinition } from '@trueup/api';
import type { ReportResult } from '@trueup/reports';
import { useFilters } from '../address/use-address';
import { useDays } from '../address/use-days';
import { withQuery } from '../address/with-query';
import { useAnswer } from '../api/use-answer';
import { asSentence, inWords } from '../format/words';
import { DaysFilter } from '../ui/days-filter';
import { DownloadButton } from '../ui/download-button';
import { DayFilter, TextFilter } from '../ui/fields';
import { Loaded } from '../ui/loaded';
import { Screen } from '../ui/screen';
import { ReportPart } from './report-part';
import { Warnings } from './warnings';

const USUAL_DAYS = 30;
const DAY_PARAMETERS = ['date', 'from', 'to'];
/** These are about the present, or a customer's whole life, and not about the latest revenue. */
const UNDATED_BY_DEFAULT = ['segments', 'data-quality'];

export function ReportScreen({ definition }: { definition: ReportDefinition }) {
  const { name, title, description, parameters, parts } = definition;
  const [filters, change] = useFilters();
  const usualDays = useDays(USUAL_DAYS);
  const isOfOneDay = parameters.includes('date');
  const isUndated = UNDATED_BY_DEFAULT.includes(name);
  const date = filters.date ?? usualDays.to;
  const days = isOfOneDay
    ? { date }
    : isUndated
      ? { from: filters.from, to: filters.to }
      : usualDays;

  const others = parameters.filter((parameter) => !DAY_PARAMETERS.includes(parameter));
  const query = { ...days, ...Object.fromEntries(others.map((one) => [one, filters[one]])) };
  const answer = useAnswer<ReportResult>(withQuery(`/reports/${name}`, query));

  const download = !answer.error && (
    <DownloadButton
      path={withQuery(`/reports/${name}`, { ...query, format: 'csv' })}
      fileName={`${[name, ...Object.values(days)].filter(Boolean).join('-')}.csv`}
    >
      CSV
    </DownloadButton>
  );
  const filterOf = (parameter: string, value = filters[parameter]) => ({
    label: inWords(parameter),
    value,
    onChange: (chosen?: string) => change({ [parameter]: chosen }),
  });
  return (
    <Screen
      title={title}
      lead={asSentence(description)}
      parent={{ href: '/reports', title: 'Reports' }}
      actions={download}
    >
      <div className="filters">
        {isOfOneDay ? (
          <DayFilter {...filterOf('date', date)} />
        ) : isUndated ? (
          ['from', 'to'].map((end) => <DayFilter key={end} {...filterOf(end)} />)
        ) : (
          <DaysFilter days={usualDays} onChange={change} />
        )}
        {others.map((parameter) => (
          <TextFilter key={parameter} {...filterOf(parameter)} />
        ))}
      </div>
      <Loaded answer={answer} failure="This report cannot be made">
        {(result) => (
          <>
            <p className="summary">{result.summary}</p>
            <Warnings warnings={result.warnings} />
            {parts.map((part) => (
              <ReportPart key={part.name} part={part} result={result} />
            ))}
          </>
        )}
      </Loaded>
    </Screen>
  );
}
