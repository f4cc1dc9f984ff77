//! How each solver is started, and how its answer is read. All keep their defaults apart from the tolerance.

use crate::process::Result;
use std::path::Path;
use std::process::Command;

pub const SEQBOUND: &str = env!("CARGO_BIN_EXE_seqbound");

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Solver {
    Chain,
    Clarabel,
    Sdpa,
    Csdp,
    Scs,
}

pub struct Answer {
    /// In the solver's own words.
    pub status: String,
    /// ⟨F_0, Y⟩: the side that a proof is made from.
    pub objective: Option<f64>,
    /// The iterations, and the seconds that they took.
    pub effort: Option<(f64, f64)>,
}

impl Solver {
    pub fn name(self) -> &'static str {
        match self {
            Self::Chain => "seqbound",
            Self::Clarabel => "Clarabel",
            Self::Sdpa => "SDPA",
            Self::Csdp => "CSDP",
            Self::Scs => "SCS",
        }
    }

    /// The command, which runs in `folder` and finds its parameters there.
    pub fn command(
        self,
        file: &Path,
        threads: usize,
        tolerance: f64,
        folder: &Path,
    ) -> Result<Command> {
        let (threads, tolerance) = (threads.to_string(), format!("{tolerance:e}"));
        let (program, arguments) = match self {
            Self::Chain | Self::Clarabel => {
                let name = if self == Self::Chain {
                    "chain"
                } else {
                    "clarabel"
                };
                let flags = [
                    "--solver",
                    name,
                    "--tolerance",
                    &tolerance,
                    "--threads",
                    &threads,
                ];
                (
                    SEQBOUND,
                    [&["solve", "--json", "--quiet"][..], &flags].concat(),
                )
            }
            Self::Sdpa => {
                let numbers =
                    format!("100\n{tolerance}\n1e2\n2\n-1e5\n1e5\n0.1\n0.2\n0.9\n{tolerance}\n");
                std::fs::write(
                    folder.join("param.sdpa"),
                    numbers + "NOPRINT\nNOPRINT\nNOPRINT\n%+10.16e\n",
                )?;
                (
                    "sdpa",
                    vec![
                        "-p",
                        "param.sdpa",
                        "-o",
                        "sdpa.out",
                        "-numThreads",
                        &threads,
                        "-ds",
                    ],
                )
            }
            Self::Csdp => {
                let settings =
                    format!("axtol={tolerance}\natytol={tolerance}\nobjtol={tolerance}\n");
                std::fs::write(folder.join("param.csdp"), settings)?;
                ("csdp", vec![])
            }
            Self::Scs => (
                "python3",
                vec!["-c", include_str!("run_scs.py"), &tolerance],
            ),
        };
        let mut command = Command::new(program);
        command.args(arguments).arg(file).current_dir(folder);
        command.envs(
            ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"]
                .map(|name| (name, &threads)),
        );
        Ok(command)
    }

    pub fn answer(self, output: &str) -> Option<Answer> {
        let after = |label: &str| {
            output
                .lines()
                .find_map(|line| line.strip_prefix(label))
                .map(|rest| rest.trim_matches([' ', '=']))
        };
        let (status, objective) = match self {
            Self::Sdpa => (after("phase.value")?, after("objValDual")),
            Self::Csdp => {
                let verdicts = ["Success:", "Partial Success:", "Failure:"];
                (
                    verdicts.into_iter().find_map(after)?,
                    after("Primal objective value:"),
                )
            }
            Self::Chain | Self::Clarabel | Self::Scs => {
                let object: serde_json::Value =
                    serde_json::from_str(output.lines().last()?).ok()?;
                return Some(Answer {
                    status: object["status"].as_str()?.to_owned(),
                    objective: object["dual_objective"]
                        .as_str()
                        .and_then(|text| text.parse().ok()),
                    effort: object["iterations"]
                        .as_f64()
                        .zip(object["seconds"].as_f64()),
                });
            }
        };
        Some(Answer {
            status: status.to_owned(),
            objective: objective.and_then(|text| text.parse().ok()),
            effort: None,
        })
    }
}
