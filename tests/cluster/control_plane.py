"""A real Kubernetes control plane on one host, and the manifests as their README applies them."""

import json
import secrets
import shutil

import yaml
from conftest import AEOLIA, REPOSITORY, run, wait_for


class ControlPlane:
    """Its default namespace enforces the restricted pod security level."""

    def __init__(self, host):
        self.host, self.config = host, host.folder / "kubeconfig"
        for program in ["etcd", "kube-apiserver", "kube-controller-manager", "kubectl"]:
            assert shutil.which(program), f"{program} is not installed"
        token = secrets.token_hex(16)
        (host.folder / "tokens.csv").write_text(f"{token},admin,1,system:masters\n")
        host.run("openssl", "genrsa", "-out", "accounts.key", 2048)
        host.start("etcd", "--data-dir=etcd", "--unsafe-no-fsync")
        host.start(
            "kube-apiserver",
            "--etcd-servers=http://127.0.0.1:2379",
            f"--advertise-address={host.address}",
            "--cert-dir=certificates",
            "--token-auth-file=tokens.csv",
            "--service-account-issuer=test",
            "--service-account-key-file=accounts.key",
            "--service-account-signing-key-file=accounts.key",
            "--service-cluster-ip-range=10.78.0.0/24",
        )
        server = [f"--server=https://{host.address}:6443", "--insecure-skip-tls-verify"]
        self.kubectl("config", "set-cluster", "test", *server)
        self.kubectl("config", "set-credentials", "admin", f"--token={token}")
        self.kubectl("config", "set-context", "test", "--cluster=test", "--user=admin")
        self.kubectl("config", "use-context", "test")
        wait_for(lambda: host.answers(*self.command("get", "--raw=/readyz")))
        self.start("kube-controller-manager", "--service-account-private-key-file=accounts.key")
        levels = [f"pod-security.kubernetes.io/{mode}=restricted" for mode in ["enforce", "warn"]]
        self.kubectl("label", "namespace", "default", *levels)
        wait_for(lambda: self.get("serviceaccounts"))

    def start(self, program, *flags):
        own = [f"--kubeconfig={self.config}", "--leader-elect=false", "--secure-port=0"]
        self.host.start(program, *own, *flags)

    def command(self, *arguments):
        return ["kubectl", f"--kubeconfig={self.config}", "--cache-dir=cache", *arguments]

    def kubectl(self, *arguments, **options):
        return self.host.run(*self.command(*arguments), **options)

    def get(self, kind):
        items = json.loads(self.kubectl("get", kind, "--output=json"))["items"]
        return {item["metadata"]["name"]: item for item in items}

    def apply(self, **changes):
        """Applies a copy of the manifests, with these keys of the kustomization. Gives the copy."""
        folder = self.host.folder / "manifests"
        if not folder.exists():
            ignored = shutil.ignore_patterns("credentials")
            shutil.copytree(REPOSITORY / "deploy/kubernetes", folder, ignore=ignored)
            prepare = ["--prepare", "--state=credentials", "--advertise=aeolia:7100"]
            run(AEOLIA, "coordinator", *prepare, cwd=folder)
        own = yaml.safe_load((REPOSITORY / "deploy/kubernetes/kustomization.yaml").read_text())
        (folder / "kustomization.yaml").write_text(yaml.safe_dump(own | changes))
        self.kubectl("apply", "--warnings-as-errors", "--validate=strict", "-k", folder)
        return folder
