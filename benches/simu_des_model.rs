//! A flow shop in simu-des, for `compare.py`. Takes REPLICATIONS JOBS BANK..., and prints each replication's makespan.

use rand::{RngExt, SeedableRng};
use simu::{Resource, SimEnv};

fn main() {
    let numbers: Vec<usize> = std::env::args().flat_map(|word| word.parse()).collect();
    let [replications, jobs, sizes @ ..] = &numbers[..] else { return };
    let mut rng = rand_pcg::Pcg64Mcg::seed_from_u64(1);
    for replication in 0..*replications {
        let mut env = SimEnv::with_seed(replication as u64);
        let banks: Vec<Resource> = sizes.iter().map(|&size| Resource::new(size)).collect();
        for _ in 0..*jobs {
            let times = sizes.iter().map(|&size| rng.random_range(10.0..30.0) * size as f64);
            let (route, clock): (Vec<_>, _) = (banks.iter().cloned().zip(times).collect(), env.handle());
            env.spawn(async move {
                for (bank, time) in route {
                    let _machine = bank.request().await;
                    clock.timeout(time).await;
                }
            });
        }
        env.run();
        println!("{}", env.now());
    }
}
