# Each pipeline is a job whose name starts with "trueup". What comes from the ledger is exported by
# every process, hence the "max by (job)".
#
# The runbook links are paths in TrueUp's package. Put the address of your copy before them.
groups:
  - name: trueup-ratios
    rules:
      - record: job:trueup_events:rate1h
        expr: sum by (job) (rate(trueup_events_total[1h]))
      - record: job:trueup_validation_pass:ratio1h
        expr: 1 - sum by (job) (rate(trueup_events_total{outcome="held"}[1h])) / (job:trueup_events:rate1h > 0)
      - record: job:trueup_duplicates:ratio1h
        expr: sum by (job) (rate(trueup_events_total{outcome="replayed"}[1h])) / (job:trueup_events:rate1h > 0)
      - record: job:trueup_schema_failures:ratio1h
        expr: sum by (job) (rate(trueup_schema_failures_total[1h])) / (job:trueup_events:rate1h > 0)
      - record: job:trueup_nulls:ratio1h
        expr: sum by (job) (rate(trueup_null_events_total[1h])) / (job:trueup_events:rate1h > 0)

  - name: trueup-services
    rules:
      - alert: TrueUpServiceDown
        expr: up{job=~"trueup.*"} == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.instance }} does not answer'
          runbook_url: docs/runbooks.md#service_down

      # Service discovery drops a dead target, and its "up" goes with it.
      - alert: TrueUpServiceMissing
        expr: |
          max by (job, service) (max_over_time(trueup_service_ready[1d]))
              unless max by (job, service) (trueup_service_ready)
            or on (service) absent(trueup_service_ready{service="projector"})
            or on (service) absent(trueup_service_ready{service="aggregator"})
            or on (service) absent(trueup_service_ready{service="reconciler"})
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'No {{ $labels.service }} is running'
          runbook_url: docs/runbooks.md#service_down

      - alert: TrueUpServiceUnready
        expr: min by (job, instance) (trueup_service_ready) == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instance }} is waiting for something, which its /readyz names'
          runbook_url: docs/runbooks.md#service_down

      - alert: TrueUpAlertsUndelivered
        expr: max by (job) (trueup_alerts_undelivered) > 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "TrueUp's own alerts are not getting through"
          runbook_url: docs/runbooks.md#alerts_undelivered

  - name: trueup-stream
    rules:
      - alert: TrueUpConsumerLag
        expr: sum by (job) (max by (job, topic) (trueup_consumer_lag_messages)) > 10000
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: 'Over 10,000 events wait in Kafka'
          runbook_url: docs/runbooks.md#consumer_lag

      - alert: TrueUpConsumerDelay
        expr: max by (job) (trueup_consumer_lag_seconds) > 300
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'An event has waited in Kafka for over 5 minutes'
          runbook_url: docs/runbooks.md#consumer_lag

      # The archiver lets entries gather, so that its files are not tiny.
      - alert: TrueUpFollowerLag
        expr: |
          max by (job, follower) (trueup_follower_lag_entries{follower!~"archiver.*"}) > 10000
            or max by (job, follower) (trueup_follower_lag_seconds{follower!~"archiver.*"}) > 300
            or max by (job, follower) (trueup_follower_lag_seconds) > 3600
        for: 2m
        labels: { severity: warning }
        annotations:
          summary: 'The {{ $labels.follower }} is far behind history'
          runbook_url: docs/runbooks.md#follower_stalled

      - alert: TrueUpLatencyHigh
        expr: histogram_quantile(0.95, sum by (job, le) (rate(trueup_commit_to_visible_seconds_bucket[5m]))) > 60
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: 'Over 5% of changes take more than 60 s to reach the ledger'
          runbook_url: docs/runbooks.md#consumer_lag

      # A task that fails after each restart is RUNNING for moments, which must not reset the clock.
      # The average takes one minute of the 15.
      - alert: TrueUpConnectorDown
        expr: |
          max by (job) (avg_over_time(trueup_connector_state{state="RUNNING"}[2m])) < 0.5
            or max by (job) (avg_over_time(trueup_connector_task_state{state="RUNNING"}[2m])) < 0.5
        for: 14m
        labels: { severity: critical }
        annotations:
          summary: 'The connector or its task has not been running for 15 minutes'
          runbook_url: docs/runbooks.md#pipeline_stalled

      # A snapshot may hold heartbeats back, so changes count as a sign of life too.
      - alert: TrueUpConnectorStalled
        expr: |
          min by (job) (trueup_heartbeat_age_seconds) > 300
            and min by (job) (trueup_stream_silence_seconds) > 300
            unless max by (job) (trueup_connector_state{state="RUNNING"}) == 0
            unless max by (job) (trueup_connector_task_state{state="RUNNING"}) == 0
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'No change or heartbeat has reached the ledger for 5 minutes, though Connect reports no fault'
          runbook_url: docs/runbooks.md#pipeline_stalled

      # Set this well below the source's free disk and its max_slot_wal_keep_size.
      - alert: TrueUpWalRetained
        expr: max by (job, slot) (trueup_slot_retained_bytes) > 5 * 1024 ^ 3
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: 'The source keeps over 5 GiB of WAL for slot {{ $labels.slot }}'
          runbook_url: docs/runbooks.md#wal_retained

  - name: trueup-books
    rules:
      # A breach stays open after its day has left the days that the schedule checks.
      - alert: TrueUpBooksDiffer
        expr: |
          max by (job) (trueup_reconciliation_difference_ratio) > 0.001
            or max by (job) (trueup_reconciliation_open_breaches) > 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: 'The ledger and the source differ by more than 0.1%, or than the tolerance'
          runbook_url: docs/runbooks.md#books_differ

      # It looks back a day, so that it also fires when the reconciler is gone.
      - alert: TrueUpReconciliationOverdue
        expr: |
          time() - max by (job) (last_over_time(trueup_reconciliation_last_verdict_timestamp_seconds[1d]))
            > max by (job) (last_over_time(trueup_reconciliation_overdue_after_seconds[1d]))
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: 'The books are overdue for a check'
          runbook_url: docs/runbooks.md#reconciliation_overdue

      - alert: TrueUpNeverReconciled
        expr: |
          max by (job) (trueup_reconciliation_overdue_after_seconds)
            unless max by (job) (trueup_reconciliation_last_verdict_timestamp_seconds)
        for: 30m
        labels: { severity: critical }
        annotations:
          summary: 'No reconciliation has ever reached a verdict'
          runbook_url: docs/runbooks.md#reconciliation_overdue

  - name: trueup-data-quality
    rules:
      - alert: TrueUpValidationFailing
        expr: job:trueup_validation_pass:ratio1h < 0.995
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Under 99.5% of the last hour's events passed validation"
          runbook_url: docs/runbooks.md#validation_failing

      - alert: TrueUpSchemaFailures
        expr: job:trueup_schema_failures:ratio1h > 0.0001
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Over 0.01% of the last hour's events could not be decoded"
          runbook_url: docs/runbooks.md#validation_failing

      - alert: TrueUpNulls
        expr: job:trueup_nulls:ratio1h > 0.005
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Over 0.5% of the last hour's events had NULL where a value is needed"
          runbook_url: docs/runbooks.md#validation_failing

      - alert: TrueUpDuplicates
        expr: job:trueup_duplicates:ratio1h > 0.001
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Over 0.1% of the last hour's events were duplicates"
          runbook_url: docs/runbooks.md#duplicates
