apiVersion: v1
kind: Service
metadata:
  name: aeolia
spec:
  # The name gives every coordinator's address, and a client takes the one that answers.
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: aeolia-coordinator
  ports:
    - { name: grpc, port: 7100 }
    - { name: metrics, port: 7101 }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: aeolia
spec:
  serviceName: aeolia
  replicas: 1 # `standby` adds a second
  selector:
    matchLabels:
      app.kubernetes.io/name: aeolia-coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: aeolia-coordinator
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: coordinator
          image: aeolia
          args:
            - coordinator
            - --state=/state
            - --credentials=/credentials
            - --listen=0.0.0.0:7100
            - --advertise=aeolia:7100
            - --metrics=0.0.0.0:7101
            - --log-format=json
          ports:
            - { name: grpc, containerPort: 7100 }
            - { name: metrics, containerPort: 7101 }
          # The kubelet's gRPC probe has neither TLS nor a token, so these use HTTP.
          startupProbe:
            httpGet: { path: /healthz, port: metrics }
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /healthz, port: metrics }
            timeoutSeconds: 5
          # A frozen coordinator keeps the store's lock until this ends it.
          livenessProbe:
            httpGet: { path: /healthz, port: metrics }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 4
            terminationGracePeriodSeconds: 5
          resources:
            requests: { cpu: "1", memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: state, mountPath: /state }
            - { name: credentials, mountPath: /credentials, readOnly: true }
      volumes:
        - name: credentials
          secret: { secretName: aeolia-credentials }
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 10Gi }
