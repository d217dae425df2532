apiVersion: apps/v1
kind: Deployment
metadata:
  name: aeolia-worker
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: aeolia-worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: aeolia-worker
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        # A worker opens no port and needs no probe: if it falls silent, its tasks go to others.
        - name: worker
          image: aeolia
          args: [worker, --access=/credentials/access.toml, --log-format=json]
          resources:
            requests: { cpu: "4", memory: 1Gi }
            limits: { cpu: "4" } # sets the number of threads
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: credentials, mountPath: /credentials, readOnly: true }
      volumes:
        - name: credentials
          secret:
            secretName: aeolia-credentials
            items:
              - { key: access.toml, path: access.toml }
