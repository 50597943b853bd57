#pragma once

#include <atomic>
#include <list>
#include <memory>

namespace acousma {

/// Lends objects to the device callback, which may neither free nor wait. Only the newest on offer is
/// ever taken. The lender owns them all, and frees each once it has been given back or passed over.
template <class T>
class Handover {
public:
    struct Loan {
        std::shared_ptr<T> object;
        std::atomic<bool> returned = false;
    };

    // The lender's side: one thread at a time.

    void offer(std::shared_ptr<T> object) {
        Loan& loan = loans_.emplace_back();
        loan.object = std::move(object);
        give_back(offered_.exchange(&loan));
    }

    /// Frees what has come back, and lists the rest, oldest first.
    const std::list<Loan>& outstanding() {
        loans_.remove_if([](const Loan& loan) { return loan.returned.load(); });
        return loans_;
    }

    // The callback's side.

    /// Null if nothing new is on offer.
    Loan* take() noexcept { return offered_.exchange(nullptr); }

    static void give_back(Loan* loan) noexcept {
        if (loan != nullptr)
            loan->returned = true;
    }

private:
    std::list<Loan> loans_;
    std::atomic<Loan*> offered_ = nullptr;
};

} // namespace acousma
