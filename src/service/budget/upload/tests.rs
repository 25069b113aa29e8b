use std::pin::pin;
use std::time::Duration;

use futures_util::future::join_all;
use tokio::time::timeout;

use super::*;
use crate::error::Code;
use crate::service::threads::blocking;

const LIMIT: u64 = 800;
const A_WHILE: Duration = Duration::from_millis(30);

async fn holding(budget: &Arc<MemoryBudget>, bytes: u64) -> UploadReservation {
    let mut reservation = UploadReservation::for_upload(budget, 0).await.unwrap();
    reservation.grow_to(bytes, &Progress::default()).unwrap();
    reservation
}

#[tokio::test]
async fn uploads_that_each_fit_in_half_the_budget_all_finish() {
    let budget = &MemoryBudget::new(LIMIT);
    for seed in 0..10 {
        let mut random = fastrand::Rng::with_seed(seed);
        let uploads = (0..12).map(|_| {
            let length = random.u64(..200);
            let need = random.u64(LIMIT / 4..=LIMIT / 2);
            async move {
                let mut reservation = UploadReservation::for_upload(budget, length).await?;
                blocking(move || {
                    (1..=4).try_for_each(|step| {
                        std::thread::sleep(Duration::from_millis(1));
                        reservation.grow_to(need * step / 4, &Progress::default())
                    })
                })
                .await
            }
        });
        assert!(join_all(uploads).await.iter().all(Result::is_ok), "seed {seed}");
        assert_eq!((budget.used(), budget.claims.locked().entries.len()), (0, 0));
    }
}

#[tokio::test]
async fn room_for_the_largest_upload_is_kept_from_the_others() {
    let budget = &MemoryBudget::new(LIMIT);
    let mut largest = holding(budget, 250).await;
    let _second = holding(budget, 200).await;
    let mut third = holding(budget, 200).await;
    let mut more = pin!(third.claim(210));
    assert!(timeout(A_WHILE, &mut more).await.is_err());
    largest.grow_to(LIMIT / 2, &Progress::default()).unwrap();
    drop(largest);
    more.await.unwrap();
}

#[tokio::test]
async fn a_long_file_keeps_another_waiting_but_not_a_short_one_or_a_job() {
    let budget = &MemoryBudget::new(LIMIT);
    let first = UploadReservation::for_upload(budget, u64::MAX).await.unwrap();
    let mut second = pin!(UploadReservation::for_upload(budget, LIMIT / 4));
    assert!(timeout(A_WHILE, &mut second).await.is_err());
    UploadReservation::for_upload(budget, 0).await.unwrap();
    budget.reserve(LIMIT / 2, Waiter::LargeJob).await.unwrap();
    drop(first);
    second.await.unwrap();
}

#[tokio::test]
async fn an_upload_gives_way_to_those_that_wait_for_it_and_hold_its_room() {
    let budget = &MemoryBudget::new(LIMIT);
    let mut largest = holding(budget, 500).await;
    let mut other = holding(budget, 300).await;
    let mut more = pin!(other.claim(350));
    assert!(timeout(A_WHILE, &mut more).await.is_err());
    assert_eq!(largest.grow_to(550, &Progress::default()).unwrap_err().code(), Code::Unavailable);
    drop(largest);
    more.await.unwrap();
}
