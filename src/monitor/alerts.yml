# Prometheus alert rules for `quadprobe monitor`, scraped as the job `quadprobe`.
# The interlock protects the hardware; these rules only tell people. Set the VSWR to suit the load.
groups:
  - name: quadprobe
    rules:
      - alert: QuadprobeInterlockTripped
        expr: quadprobe_interlock_fault == 1
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instrument }}: the interlock has tripped ({{ $labels.cause }})"

      # Catches trips that are cleared between two scrapes.
      - alert: QuadprobeRecentTrip
        expr: increase(quadprobe_interlock_trips_total[10m]) > 0 unless quadprobe_interlock_tripped == 1
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instrument }}: the interlock tripped within the last 10 minutes"

      - alert: QuadprobeHighVswr
        expr: quadprobe_vswr > 2
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.instrument }}: VSWR is {{ printf "%.2f" $value }}'

      - alert: QuadprobeStale
        expr: quadprobe_live == 0
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instrument }}: no readings"

      # A weak signal is left out, because a source that is switched off is no fault.
      - alert: QuadprobeDoubtfulReading
        expr: quadprobe_flag{flag=~"clipped|self_check|saturated|bad_frame|modulated"} == 1
        for: 1m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instrument }}: readings are flagged {{ $labels.flag }}"

      - alert: QuadprobeLosingReadings
        expr: rate(quadprobe_lost_readings_total[5m]) > 0.05 * rate(quadprobe_readings_total[5m])
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instrument }}: readings are being lost; check the line, or average more frames"

      - alert: QuadprobeLogFailing
        expr: quadprobe_log_ok == 0
        for: 30s
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }}: the monitor cannot write its log"

      - alert: QuadprobeStoreFailing
        expr: quadprobe_store_ok == 0
        for: 30s
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.instance }}: the monitor cannot save its history and trips"

      - alert: QuadprobeMonitorDown
        expr: up{job="quadprobe"} == 0
        for: 30s
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.instance }}: the monitor does not answer"
