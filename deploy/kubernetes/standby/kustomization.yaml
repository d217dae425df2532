apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - state.yaml
patches:
  - target: { kind: StatefulSet, name: aeolia }
    patch: |-
      - { op: replace, path: /spec/replicas, value: 2 }
      - { op: remove, path: /spec/volumeClaimTemplates }
      - { op: add, path: /spec/template/spec/containers/0/args/-, value: --standby }
      - op: add
        path: /spec/template/spec/volumes/-
        value: { name: state, persistentVolumeClaim: { claimName: aeolia-state } }
      - op: add
        path: /spec/template/spec/topologySpreadConstraints
        value:
          - topologyKey: kubernetes.io/hostname
            maxSkew: 1
            whenUnsatisfiable: ScheduleAnyway
            labelSelector: { matchLabels: { app.kubernetes.io/name: aeolia-coordinator } }
