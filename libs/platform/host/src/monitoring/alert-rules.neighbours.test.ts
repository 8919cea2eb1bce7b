import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '@trueup/process';
import { parse } from 'yaml';

const RULES = packageFile('infra', 'prometheus', 'rules.yml');
const ALERTMANAGER = packageFile('infra', 'alertmanager', 'alertmanager.yml');

// Series are in promtool's notation, with a sample a minute.
const steady = (value) => `${value}x60`;
const rising = (perMinute) => `0+${perMinute}x60`;
const until = (minute, value) => `${value}x${minute} stale`;

const ready = (service, values = steady(1)) => ({
  [`trueup_service_ready{service="${service}"}`]: values,
});
const HEALTHY = {
  up: steady(1),
  ...ready('projector'),
  ...ready('aggregator'),
  ...ready('reconciler'),
};

const gauge = (series) => (value) => ({ [series]: steady(value) });
const follower = (name, unit) => gauge(`trueup_follower_lag_${unit}{follower="${name}"}`);
const ofAMillion = (outcome, kind?) => (count) => ({
  'trueup_events_total{outcome="applied"}': rising(1e6 - count),
  [`trueup_events_total{outcome="${outcome}"}`]: rising(count),
  ...(kind && { [kind]: rising(count) }),
});
const slowOfAThousand = (count) => ({
  'trueup_commit_to_visible_seconds_bucket{le="15"}': rising(0),
  'trueup_commit_to_visible_seconds_bucket{le="60"}': rising(1_000 - count),
  'trueup_commit_to_visible_seconds_bucket{le="300"}': rising(1_000),
  'trueup_commit_to_visible_seconds_bucket{le="+Inf"}': rising(1_000),
});
const connector = (own, task) => ({
  'trueup_connector_state{state="RUNNING"}': own,
  'trueup_connector_task_state{state="RUNNING"}': task,
});
const silence = (seconds) => ({
  ...connector(steady(1), steady(1)),
  trueup_heartbeat_age_seconds: steady(seconds),
  trueup_stream_silence_seconds: steady(seconds),
});
const VERDICT = 'trueup_reconciliation_last_verdict_timestamp_seconds{scope="recent"}';
const SCHEDULED = { trueup_reconciliation_overdue_after_seconds: steady(1_590) };
const verdictAge = (seconds) => ({ ...SCHEDULED, [VERDICT]: `${-seconds}+60x60` });

/** The alert, its series for a value, a value that is silent, and one that fires. */
const THRESHOLDS = [
  ['ConsumerLag', gauge('trueup_consumer_lag_messages{topic="a"}'), 10_000, 10_001],
  ['ConsumerDelay', gauge('trueup_consumer_lag_seconds{topic="a"}'), 300, 301],
  ['FollowerLag', follower('aggregator', 'entries'), 10_000, 10_001],
  ['FollowerLag', follower('publisher', 'seconds'), 300, 301],
  ['FollowerLag', follower('archiver', 'seconds'), 3_600, 3_601],
  ['LatencyHigh', slowOfAThousand, 49, 51],
  ['ConnectorStalled', silence, 300, 301],
  ['WalRetained', gauge('trueup_slot_retained_bytes{slot="a"}'), 5 * 2 ** 30, 5 * 2 ** 30 + 1],
  ['BooksDiffer', gauge('trueup_reconciliation_difference_ratio'), 0.001, 0.00101],
  ['BooksDiffer', gauge('trueup_reconciliation_open_breaches'), 0, 1],
  ['ReconciliationOverdue', verdictAge, 1_590, 1_591],
  ['ValidationFailing', ofAMillion('held'), 4_999, 5_001],
  ['SchemaFailures', ofAMillion('held', 'trueup_schema_failures_total'), 99, 101],
  ['Duplicates', ofAMillion('replayed'), 999, 1_001],
  ['AlertsUndelivered', gauge('trueup_alerts_undelivered'), 0, 1],
  ['ServiceDown', gauge('up'), 1, 0],
  ['ServiceUnready', (value) => ready('api', steady(value)), 1, 0],
];

const nulls = ofAMillion('held', 'trueup_null_events_total');
const STOPS = '1x9 0x50';
const FLAPS = `1x9 ${'0x4 1 '.repeat(8)}`;

/** What happens, its series, the minute of the check, and all the alerts that fire then. */
const CASES = [
  ...THRESHOLDS.flatMap(([alert, series, silent, firing]) => [
    [`${alert} at ${silent}`, series(silent), 20, []],
    [`${alert} at ${firing}`, series(firing), 20, [alert]],
  ]),
  ['nulls under 0.5%', nulls(4_999), 20, []],
  ['nulls over 0.5%', nulls(5_001), 20, ['Nulls', 'ValidationFailing']],
  ['a connector down for 14 minutes', connector(STOPS, STOPS), 24, []],
  ['a connector down for 16 minutes', connector(STOPS, STOPS), 26, ['ConnectorDown']],
  ['a failed task under a running connector', connector(steady(1), STOPS), 26, ['ConnectorDown']],
  ['a task that fails after each restart', connector(steady(1), FLAPS), 30, ['ConnectorDown']],
  [
    'a stopped connector is not stalled',
    { ...silence(900), ...connector(steady(0), steady(0)) },
    5,
    [],
  ],
  ['a snapshot is no stall', { ...silence(900), trueup_stream_silence_seconds: steady(1) }, 20, []],
  ['no events are no failures', { 'trueup_events_total{outcome="held"}': steady(0) }, 20, []],
  [
    'two projectors report one backlog',
    {
      'trueup_consumer_lag_messages{topic="a",instance="one"}': steady(6_000),
      'trueup_consumer_lag_messages{topic="a",instance="two"}': steady(6_000),
    },
    20,
    [],
  ],
  ['no first verdict yet', SCHEDULED, 29, []],
  ['no first verdict for too long', SCHEDULED, 31, ['NeverReconciled']],
  ['the publisher is gone', ready('publisher', until(5, 1)), 20, ['ServiceMissing']],
  ['the projector is gone', ready('projector', until(5, 1)), 20, ['ServiceMissing']],
  ['the aggregator never came', ready('aggregator', '_'), 20, ['ServiceMissing']],
  [
    'the reconciler is gone, and its metrics with it',
    {
      ...ready('reconciler', until(5, 1)),
      [VERDICT]: until(5, 0),
      trueup_reconciliation_overdue_after_seconds: until(5, 1_590),
    },
    30,
    ['ServiceMissing', 'ReconciliationOverdue'],
  ],
];

const inJob = (series) =>
  series.includes('{') ? series.replace('{', '{job="trueup",') : `${series}{job="trueup"}`;

const asPromtoolTest = ([name, series, minute, alerts]) => ({
  name,
  interval: '1m',
  input_series: Object.entries({ ...HEALTHY, ...series }).map(([one, values]) => ({
    series: inJob(one),
    values,
  })),
  promql_expr_test: [
    {
      // promtool quotes the expression of a failure, so the case's name goes there too.
      expr: `count by (alertname) (ALERTS{alertstate="firing", case!="${name}"})`,
      eval_time: `${minute}m`,
      exp_samples: alerts.map((alert) => ({ labels: `{alertname="TrueUp${alert}"}`, value: 1 })),
    },
  ],
});

const dir = mkdtempSync(join(tmpdir(), 'trueup-rules-'));
afterAll(() => rmSync(dir, { recursive: true }));

function run(program, ...args) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
  if (status !== 0) throw error ?? new Error(stdout + stderr);
  return stdout;
}

test('each rule fires just past its threshold, and no other does', () => {
  const file = join(dir, 'tests.json');
  const group_eval_order = parse(readFileSync(RULES, 'utf8')).groups.map(({ name }) => name);
  const tests = CASES.map(asPromtoolTest);
  writeFileSync(file, JSON.stringify({ rule_files: [RULES], group_eval_order, tests }));
  expect(run('promtool', 'test', 'rules', file)).toContain('SUCCESS');
});

test('every rule has a case', () => {
  const { groups } = parse(readFileSync(RULES, 'utf8'));
  const alerts = groups.flatMap(({ rules }) => rules.flatMap(({ alert }) => alert ?? []));
  const fired = CASES.flatMap(([, , , some]) => some.map((alert) => `TrueUp${alert}`));
  expect(new Set(fired)).toEqual(new Set(alerts));
});

test("Prometheus takes its configuration, and the dashboard's queries", () => {
  run('promtool', 'check', 'config', packageFile('infra', 'prometheus', 'prometheus.yml'));
  const dashboard = packageFile('infra', 'grafana', 'dashboards', 'trueup.json');
  const rules = JSON.parse(readFileSync(dashboard, 'utf8'))
    .panels.flatMap(({ targets = [] }) => targets)
    .map(({ expr }, at) => ({ record: `q${at}`, expr: expr.replaceAll('$__rate_interval', '1m') }));
  const file = join(dir, 'queries.json');
  writeFileSync(file, JSON.stringify({ groups: [{ name: 'dashboard', rules }] }));
  expect(run('promtool', 'check', 'rules', file)).toContain(`${rules.length} rules found`);
});

test.each([
  ['critical', 'page'],
  ['warning', 'ticket'],
])('Alertmanager sends what is %s to "%s"', (severity, receiver) => {
  run('amtool', 'check-config', ALERTMANAGER);
  const args = [
    'config',
    'routes',
    'test',
    `--config.file=${ALERTMANAGER}`,
    `severity=${severity}`,
  ];
  expect(run('amtool', ...args).trim()).toBe(receiver);
});
