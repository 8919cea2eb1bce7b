global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - rules.yml

alerting:
  alertmanagers:
    - static_configs:
        - targets: ['alertmanager:9093']

scrape_configs:
  # One job for each pipeline, with a name that starts with "trueup". Leave out what you do not run.
  - job_name: trueup
    static_configs:
      - targets:
          - projector:9464
          - aggregator:9464
          - reconciler:9464
          - publisher:9464
          - archiver:9464
          - api:9464
