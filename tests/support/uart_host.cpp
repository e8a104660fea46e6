// The host's UART around a Verilated design. It reads "baud count byte..." lines, and writes the
// bytes that the design answers.
#include <cstdint>
#include <cstdio>

#include "Vtop.h"

namespace {

constexpr uint64_t kClockHz = 27'000'000;

class UartHost {
 public:
  UartHost() {
    top_.uart_rx_i = 1;
    top_.clk_i = 0;
    top_.eval();
  }

  void set_baud(uint64_t baud) { baud_ = baud; }

  void send_byte(unsigned byte) {
    const unsigned frame = 0x200 | byte << 1;
    for (int bit = 0; bit < 10; bit++) send_bit(frame >> bit & 1);
  }

  void send_bit(bool high) {
    top_.uart_rx_i = high;
    for (; send_phase_ < kClockHz; send_phase_ += baud_) {
      top_.clk_i = 1;
      top_.eval();
      top_.clk_i = 0;
      top_.eval();
      listen(top_.uart_tx_o);
    }
    send_phase_ -= kClockHz;
  }

 private:
  // Samples the middle of each bit, counted from the start bit's edge.
  void listen(bool high) {
    const bool fell = was_high_ && !high;
    was_high_ = high;
    if (bit_ < 0) {
      if (fell) bit_ = 0, listen_phase_ = kClockHz / 2 + baud_;
      return;
    }
    if ((listen_phase_ += baud_) < kClockHz) return;
    listen_phase_ -= kClockHz;
    if (bit_ == 9 && high) std::putchar(byte_);
    byte_ = byte_ >> 1 | high << 7;
    bit_ = bit_ == 9 || (bit_ == 0 && high) ? -1 : bit_ + 1;
  }

  Vtop top_;
  uint64_t baud_ = 1, send_phase_ = 0, listen_phase_ = 0;
  int bit_ = -1;
  unsigned byte_ = 0;
  bool was_high_ = false;
};

}  // namespace

int main() {
  UartHost host;
  unsigned baud, count, byte;
  while (std::scanf("%u %u", &baud, &count) == 2) {
    host.set_baud(baud);
    while (count-- > 0 && std::scanf("%u", &byte) == 1) host.send_byte(byte);
    // The last reply byte trails the request by half a bit.
    host.send_bit(true);
  }
}
