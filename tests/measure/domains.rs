//! These need OCaml 5.3 or later, so `.ci/run` asks for them under `scripts/with-compiler`.

use crate::hotspots::{assert_share, measure, site};
use crate::run;
use crate::support::files::Files;
use serde_json::Value;

#[test]
#[ignore = "needs OCaml 5.3 or later"]
fn hotspots_cover_every_domain() {
    let program = "\
        let pairs () = for n = 1 to 2_000_000 do ignore (Sys.opaque_identity (n, n)) done
        let options () = for n = 1 to 1_000_000 do ignore (Sys.opaque_identity (Some n)) done
        let nested () = Domain.join (Domain.spawn options)
        let a = Domain.spawn pairs and b = Domain.spawn nested and c = Domain.spawn (fun () ->
          List.init 400_000 Fun.id)
        let () = Domain.join a; Domain.join b; ignore (Domain.join c)";
    let report = measure(Files::one("p.ml", program).in_scratch_folder().path(), "p.ml --interval 500", &[]);
    for (line, words) in [(1, 6.0), (2, 2.0), (5, 1.2)] {
        assert_share(site(&report, "p.ml", line), "allocated_share", words / 9.2, 0.02);
    }
    assert_share(site(&report, "p.ml", 5), "promoted_share", 1.0, 0.03);
}

#[test]
#[ignore = "needs OCaml 5.3 or later"]
fn profile_sees_the_live_words_of_other_domains_while_the_first_one_waits() {
    let program = "\
        let ready = Atomic.make 0 and finished = Atomic.make 0
        let meet count = Atomic.incr count; while Atomic.get count < 2 do Unix.sleepf 0.001 done
        let hold () =
          let kept = Array.make 200_000 0 in
          meet ready;
          for n = 1 to 2_000_000 do ignore (Sys.opaque_identity (ref n)) done;
          meet finished;
          ignore (Sys.opaque_identity kept)
        let () = List.iter Domain.join [ Domain.spawn hold; Domain.spawn hold ]";
    let folder = Files::one("p.ml", program).in_scratch_folder();
    let finished = run(folder.path(), "profile p.ml --runs 1 --samples 10 --format json", &[]);
    assert!(finished.status.success(), "{}", finished.stderr);
    let original = &serde_json::from_slice::<Value>(&finished.stdout).unwrap()["original"];
    assert_share(original, "peak_live_words", 400_000.0, 40_000.0);
    assert_share(original, "allocated_words", 8.4e6, 2e5);
    assert!(original["live_words"].as_array().unwrap().len() >= 5, "{original:#}");
}
