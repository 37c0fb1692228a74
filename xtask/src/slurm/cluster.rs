//! A Slurm cluster of one node, which lives in a folder and listens on loopback only.

use std::fs::{self, File};
use std::net::{Ipv4Addr, TcpListener, ToSocketAddrs};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use crate::shell::{Outcome, at, command, output};

const PACKAGES: &str = "apt-get install slurm-wlm";

/// Dropping it ends its jobs and daemons.
pub(super) struct Cluster {
    folder: PathBuf,
    daemons: Vec<Child>,
    is_up: bool,
}

impl Cluster {
    pub(super) fn start(folder: &Path) -> Outcome<Self> {
        let mut cluster = Self { folder: folder.to_owned(), daemons: Vec::new(), is_up: false };
        for name in ["", "state", "spool"] {
            let path = folder.join(name);
            fs::create_dir_all(&path).map_err(at(&path))?;
            fs::set_permissions(&path, PermissionsExt::from_mode(0o755)).map_err(at(&path))?;
        }
        let file = folder.join("slurm.conf");
        fs::write(&file, configuration(folder)?).map_err(at(&file))?;

        let option = |name: &str| format!("--{name}={}", folder.join(name).display());
        let key = folder.join("key-file");
        output(command("mungekey").args(["--create", "--keyfile"]).arg(key))
            .map_err(|error| format!("{error}; try `{PACKAGES}`"))?;
        let munge = ["key-file", "socket", "pid-file", "seed-file"].map(option);
        cluster.spawn("munged", munge.iter().map(String::as_str).chain(["--foreground"]))?;
        wait_until("munged listens", || Ok(folder.join("socket").exists()))?;
        cluster.spawn("slurmctld", ["-D"])?;
        cluster.spawn("slurmd", ["-D", "-N", "node"])?;
        wait_until("the node is idle", || {
            for daemon in &mut cluster.daemons {
                if let Ok(Some(status)) = daemon.try_wait() {
                    return Err(format!("a daemon has ended: {status}"));
                }
            }
            Ok(cluster.ask("sinfo -h -o %t").is_ok_and(|state| state == "idle"))
        })?;
        cluster.is_up = true;
        Ok(cluster)
    }

    /// A `program` whose Slurm commands go to this cluster, and to no other.
    pub(super) fn command(&self, program: &str) -> Command {
        let mut command = command(program);
        let prefixes = ["SLURM", "SBATCH", "SCANCEL", "SQUEUE", "SINFO"];
        for (name, _) in std::env::vars_os() {
            if prefixes.iter().any(|prefix| name.to_string_lossy().starts_with(prefix)) {
                command.env_remove(name);
            }
        }
        command.env("SLURM_CONF", self.folder.join("slurm.conf"));
        command
    }

    /// What a Slurm command prints.
    pub(super) fn ask(&self, line: &str) -> Outcome<String> {
        let (program, arguments) = line.split_once(' ').unwrap_or((line, ""));
        match self.command(program).args(arguments.split_whitespace()).output() {
            Ok(ended) if ended.status.success() => {
                Ok(String::from_utf8_lossy(&ended.stdout).trim().to_owned())
            }
            Ok(ended) => Err(format!("`{line}`: {}", String::from_utf8_lossy(&ended.stderr))),
            Err(error) => Err(format!("cannot start `{line}`: {error}")),
        }
    }

    pub(super) fn wait_for_jobs(&self) -> Outcome {
        wait_until("all jobs have ended", || Ok(self.ask("squeue -h")?.is_empty()))
    }

    fn spawn<'a>(&mut self, name: &str, arguments: impl IntoIterator<Item = &'a str>) -> Outcome {
        let path = self.folder.join(name).with_extension("log");
        let log = File::create(&path).map_err(at(&path))?;
        let mut daemon = self.command(name);
        daemon.args(arguments).stdout(log.try_clone().map_err(at(&path))?).stderr(log);
        let cannot_start = |error| format!("cannot start {name}: {error}; try `{PACKAGES}`");
        self.daemons.push(daemon.spawn().map_err(cannot_start)?);
        Ok(())
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        // A job's processes would outlive the daemons.
        if self.is_up {
            let _ = self.ask("scancel --partition=all").and_then(|_| self.wait_for_jobs());
        }
        for daemon in self.daemons.iter_mut().rev() {
            if matches!(daemon.try_wait(), Ok(None)) {
                // With SIGTERM it takes its own helpers along.
                let _ = command("sh").arg("-c").arg(format!("kill {}", daemon.id())).status();
                let _ = wait_until("it ends", || Ok(!matches!(daemon.try_wait(), Ok(None))));
                let _ = (daemon.kill(), daemon.wait());
            }
        }
    }
}

fn configuration(folder: &Path) -> Outcome<String> {
    let word = |program: &str, option: &str| {
        output(command(program).arg(option))
            .map(|text| String::from_utf8_lossy(&text).trim().to_owned())
    };
    let (host, user) = (word("uname", "-n")?, word("id", "-un")?);
    // The daemons listen either everywhere or at the address of the host's name.
    let addresses = (&*host, 0).to_socket_addrs().map_err(|error| format!("{host}: {error}"))?;
    let addresses = Vec::from_iter(addresses.map(|at| at.ip()).filter(|ip| ip.is_ipv4()));
    let Some(address) = addresses.first().filter(|_| addresses.iter().all(|ip| ip.is_loopback()))
    else {
        return Err(format!("Slurm would listen on the network: {host} is no loopback address"));
    };
    let listeners = [(); 2].map(|()| TcpListener::bind((Ipv4Addr::LOCALHOST, 0)));
    let port = |listener: &std::io::Result<TcpListener>| match listener {
        Ok(listener) => listener.local_addr().map(|at| at.port()).map_err(|e| e.to_string()),
        Err(error) => Err(format!("no port is free: {error}")),
    };
    let (controller_port, node_port) = (port(&listeners[0])?, port(&listeners[1])?);
    let (folder, host) = (folder.display(), host.split('.').next().unwrap_or_default());
    // The node claims enough processors for four of the recipe's tasks.
    Ok(format!(
        "ClusterName=gsa
SlurmctldHost={host}({address})
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeHostname={host} NodeAddr={address} CPUs=32
PartitionName=all Nodes=node Default=YES
"
    ))
}

pub(super) fn wait_until(what: &str, mut holds: impl FnMut() -> Outcome<bool>) -> Outcome {
    let start = Instant::now();
    while !holds()? {
        if start.elapsed() > Duration::from_secs(120) {
            return Err(format!("gave up waiting until {what}"));
        }
        std::thread::sleep(Duration::from_millis(200));
    }
    Ok(())
}
