//! Writes each workload into the folder that is named, as `NAME SIZE.lisp` and perhaps `NAME SIZE.maude`.

mod workloads;

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).unwrap_or_default());
    for workload in workloads::ALL {
        for size in workload.sizes {
            let (problem, name) = ((workload.make)(size), format!("{} {size}", workload.name));
            let start = "(in-package \"ACL2\")\n(set-rewrite-stack-limit 100000000)\n";
            let text = format!("{start}{}; row: {name}\n{}", problem.events, problem.theorem);
            fs::write(folder.join(format!("{name}.lisp")), text)?;
            problem.maude.into_iter().try_for_each(|text| fs::write(folder.join(format!("{name}.maude")), text))?;
        }
    }
    Ok(())
}
