apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: aeolia-state
spec:
  # Its file locks must hold across nodes, as those of NFS 4 and CephFS do.
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 10Gi }
