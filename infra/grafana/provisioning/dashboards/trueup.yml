apiVersion: 1
providers:
  - name: trueup
    type: file
    options:
      path: /var/lib/grafana/dashboards
