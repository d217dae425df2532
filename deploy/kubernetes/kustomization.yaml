apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - coordinator.yaml
  - workers.yaml
# components: [standby] # a second coordinator, on a volume that both can write
images:
  - name: aeolia
    newName: aeolia # the image that you pushed
    newTag: 0.1.2
secretGenerator:
  - name: aeolia-credentials
    files:
      - credentials/access.toml
      - credentials/key.pem
