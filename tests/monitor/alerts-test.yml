# For `promtool test rules`. Each fault starts at one minute, beside a healthy instrument.
rule_files: [../../src/monitor/alerts.yml]
evaluation_interval: 15s
tests:
  - interval: 15s
    input_series:
      - { series: 'quadprobe_interlock_fault{instrument="a",cause="vswr"}', values: "_x4 1x60" }
      - { series: 'quadprobe_interlock_tripped{instrument="a"}', values: "0x3 1x60" }
      - { series: 'quadprobe_interlock_trips_total{instrument="a"}', values: "0x3 1x60" }
      - { series: 'quadprobe_interlock_tripped{instrument="cleared"}', values: "0x64" }
      - { series: 'quadprobe_interlock_trips_total{instrument="cleared"}', values: "0x3 1x60" }
      - { series: 'quadprobe_interlock_trips_total{instrument="restarted"}', values: "5x3 0x60" }
    alert_rule_test:
      - { eval_time: 45s, alertname: QuadprobeInterlockTripped }
      - eval_time: 1m
        alertname: QuadprobeInterlockTripped
        exp_alerts:
          - exp_labels: { severity: critical, instrument: a, cause: vswr }
            exp_annotations: { summary: "a: the interlock has tripped (vswr)" }
      - eval_time: 2m
        alertname: QuadprobeRecentTrip
        exp_alerts:
          - exp_labels: { severity: warning, instrument: cleared }
            exp_annotations: { summary: "cleared: the interlock tripped within the last 10 minutes" }
      - { eval_time: 12m, alertname: QuadprobeRecentTrip }

  - interval: 15s
    input_series:
      - { series: 'quadprobe_vswr{instrument="a"}', values: "1.2x3 2.5x20" }
      - { series: 'quadprobe_vswr{instrument="healthy"}', values: "1.9x24" }
      - { series: 'quadprobe_flag{instrument="a",flag="clipped"}', values: "_x4 1x20" }
      - { series: 'quadprobe_flag{instrument="healthy",flag="weak_signal"}', values: "1x24" }
    alert_rule_test:
      - { eval_time: 1m45s, alertname: QuadprobeHighVswr }
      - eval_time: 2m
        alertname: QuadprobeHighVswr
        exp_alerts:
          - exp_labels: { severity: warning, instrument: a }
            exp_annotations: { summary: "a: VSWR is 2.50" }
      - { eval_time: 1m45s, alertname: QuadprobeDoubtfulReading }
      - eval_time: 2m
        alertname: QuadprobeDoubtfulReading
        exp_alerts:
          - exp_labels: { severity: warning, instrument: a, flag: clipped }
            exp_annotations: { summary: "a: readings are flagged clipped" }

  - interval: 15s
    input_series:
      - { series: 'quadprobe_live{instrument="a"}', values: "1x3 0x20" }
      - { series: 'quadprobe_live{instrument="healthy"}', values: "1x3 0 1x20" }
      - { series: 'quadprobe_log_ok{instance="m"}', values: "1x3 0x20" }
      - { series: 'quadprobe_store_ok{instance="m"}', values: "1x3 0x20" }
      - { series: 'up{job="quadprobe",instance="m"}', values: "1x3 0x20" }
      - { series: 'up{job="other",instance="n"}', values: "0x24" }
    alert_rule_test:
      - { eval_time: 1m15s, alertname: QuadprobeStale }
      - eval_time: 1m30s
        alertname: QuadprobeStale
        exp_alerts:
          - exp_labels: { severity: critical, instrument: a }
            exp_annotations: { summary: "a: no readings" }
      - { eval_time: 1m15s, alertname: QuadprobeLogFailing }
      - eval_time: 1m30s
        alertname: QuadprobeLogFailing
        exp_alerts:
          - exp_labels: { severity: warning, instance: m }
            exp_annotations: { summary: "m: the monitor cannot write its log" }
      - { eval_time: 1m15s, alertname: QuadprobeStoreFailing }
      - eval_time: 1m30s
        alertname: QuadprobeStoreFailing
        exp_alerts:
          - exp_labels: { severity: warning, instance: m }
            exp_annotations: { summary: "m: the monitor cannot save its history and trips" }
      - { eval_time: 1m15s, alertname: QuadprobeMonitorDown }
      - eval_time: 1m30s
        alertname: QuadprobeMonitorDown
        exp_alerts:
          - exp_labels: { severity: critical, job: quadprobe, instance: m }
            exp_annotations: { summary: "m: the monitor does not answer" }

  - interval: 15s
    input_series:
      - { series: 'quadprobe_readings_total{instrument="a"}', values: "0+1000x60" }
      - { series: 'quadprobe_lost_readings_total{instrument="a"}', values: "0x3 100+100x56" }
      - { series: 'quadprobe_readings_total{instrument="healthy"}', values: "0+1000x60" }
      - { series: 'quadprobe_lost_readings_total{instrument="healthy"}', values: "0+10x60" }
    alert_rule_test:
      - { eval_time: 5m, alertname: QuadprobeLosingReadings }
      - eval_time: 10m
        alertname: QuadprobeLosingReadings
        exp_alerts:
          - exp_labels: { severity: warning, instrument: a }
            exp_annotations: { summary: "a: readings are being lost; check the line, or average more frames" }
