use std::pin::pin;
use std::time::Duration;

use futures_util::future::join_all;
use tokio::time::timeout;

use super::*;
use crate::error::Code;
use crate::task::blocking;

const LIMIT: u64 = 800;
const A_WHILE: Duration = Duration::from_millis(30);

async fn holding(memory: &Arc<Memory>, bytes: u64) -> Growing {
    let mut share = Growing::for_upload(memory, 0).await.unwrap();
    share.grow_to(bytes, &Progress::default()).unwrap();
    share
}

#[tokio::test]
async fn uploads_that_each_fit_in_half_the_budget_all_finish() {
    let memory = &Memory::new(LIMIT);
    for seed in 0..10 {
        let mut random = fastrand::Rng::with_seed(seed);
        let uploads = (0..12).map(|_| {
            let (length, need) = (random.u64(..200), random.u64(LIMIT / 4..=LIMIT / 2));
            async move {
                let mut share = Growing::for_upload(memory, length).await?;
                blocking(move || {
                    (1..=4).try_for_each(|step| {
                        std::thread::sleep(Duration::from_millis(1));
                        share.grow_to(need * step / 4, &Progress::default())
                    })
                })
                .await
            }
        });
        assert!(join_all(uploads).await.iter().all(Result::is_ok), "seed {seed}");
        assert_eq!((memory.used(), memory.bookings.open().entries.len()), (0, 0));
    }
}

#[tokio::test]
async fn room_for_the_largest_upload_is_kept_from_the_others() {
    let memory = &Memory::new(LIMIT);
    let (mut largest, _second, mut third) =
        (holding(memory, 250).await, holding(memory, 200).await, holding(memory, 200).await);
    let mut more = pin!(third.book(210));
    assert!(timeout(A_WHILE, &mut more).await.is_err());
    largest.grow_to(LIMIT / 2, &Progress::default()).unwrap();
    drop(largest);
    more.await.unwrap();
}

#[tokio::test]
async fn a_long_file_keeps_another_waiting_but_not_a_short_one_or_a_job() {
    let memory = &Memory::new(LIMIT);
    let first = Growing::for_upload(memory, u64::MAX).await.unwrap();
    let mut second = pin!(Growing::for_upload(memory, LIMIT / 4));
    assert!(timeout(A_WHILE, &mut second).await.is_err());
    Growing::for_upload(memory, 0).await.unwrap();
    memory.reserve(LIMIT / 2, Waiter::Job).await.unwrap();
    drop(first);
    second.await.unwrap();
}

#[tokio::test]
async fn an_upload_gives_way_to_those_that_wait_for_it_and_hold_its_room() {
    let memory = &Memory::new(LIMIT);
    let (mut largest, mut other) = (holding(memory, 500).await, holding(memory, 300).await);
    let mut more = pin!(other.book(350));
    assert!(timeout(A_WHILE, &mut more).await.is_err());
    assert_eq!(largest.grow_to(550, &Progress::default()).unwrap_err().code(), Code::Unavailable);
    drop(largest);
    more.await.unwrap();
}
